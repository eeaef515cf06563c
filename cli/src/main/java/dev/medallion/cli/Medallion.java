package dev.medallion.cli;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.Notices;
import dev.medallion.schemas.MedallionException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IExecutionExceptionHandler;
import picocli.CommandLine.IParameterExceptionHandler;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The program's entry point. */
@Command(
    name = "medallion",
    description = "Files in; bronze, silver and gold Delta tables out.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Medallion.Version.class,
    exitCodeListHeading = "%nExit status:%n",
    exitCodeList = {
      "0:done",
      "1:failed",
      "2:wrong usage or pipeline file",
      "3:done, but a file was refused or found changed"
    })
public final class Medallion {
  private Medallion() {}

  /** Every command, in the order of the help. Only the one that is asked for is loaded. */
  private static Map<String, Supplier<Object>> commands() {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("init", () -> new InitCommand());
    commands.put("preview", () -> new PreviewCommand());
    commands.put("check", () -> new CheckCommand());
    commands.put("test", () -> new TestCommand());
    commands.put("explain", () -> new ExplainCommand());
    commands.put("run", () -> new RunCommand());
    commands.put("query", () -> new QueryCommand());
    commands.put("status", () -> new StatusCommand());
    commands.put("profile", () -> new ProfileCommand());
    commands.put("export", () -> new ExportCommand());
    commands.put("catalog", () -> new CatalogCommand());
    commands.put("dashboard", () -> new DashboardCommand());
    commands.put("report", () -> new ReportCommand());
    commands.put("replay", () -> new ReplayCommand());
    commands.put("withdraw", () -> new WithdrawCommand());
    commands.put("erase", () -> new EraseCommand());
    commands.put("drop", () -> new DropCommand());
    commands.put("optimize", () -> new OptimizeCommand());
    commands.put("reset", () -> new ResetCommand());
    commands.put("broker", () -> new BrokerCommand());
    commands.put("registry", () -> new RegistryCommand());
    commands.put("completion", () -> new CompletionCommand());
    return commands;
  }

  public static void main(String[] arguments) {
    int status;
    try {
      CompletableFuture<?> logs = Logs.startInBackground();
      CommandLine line = commandLine(arguments.length == 0 ? "" : arguments[0]);
      logs.join();
      status = line.execute(arguments);
    } catch (Error e) {
      status = report(e);
    }
    Terminal.OUT.flush();
    Terminal.ERR.flush();
    Interrupts.exit(status);
  }

  /** With the named command alone, or with all when there is no such command. */
  static CommandLine commandLine(String wanted) {
    CommandLine line = new CommandLine(new Medallion());
    Map<String, Supplier<Object>> commands = commands();
    if (commands.containsKey(wanted)) {
      commands.keySet().retainAll(Set.of(wanted));
    }
    commands.forEach((name, command) -> line.addSubcommand(name, command.get()));
    return line.setOut(Terminal.OUT)
        .setErr(Terminal.ERR)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler(new Failures())
        .setExecutionExceptionHandler(new Failures());
  }

  /** Shows a failure and gives its exit status. */
  static int report(Throwable failure) {
    if (Terminal.usesJson()) {
      Terminal.tell(Notices.Level.ERROR, explain(failure));
    } else {
      Terminal.say(explain(failure));
    }
    if (System.getenv("MEDALLION_DEBUG") != null) {
      StringWriter trace = new StringWriter();
      failure.printStackTrace(new PrintWriter(trace));
      Terminal.say(trace.toString().replace("\t", "  "));
    }
    return Exit.of(failure);
  }

  private static String explain(Throwable failure) {
    if (failure instanceof MedallionException) {
      return requireNonNull(failure.getMessage());
    }
    if (failure instanceof NoClassDefFoundError
        && failure.getCause() instanceof ClassNotFoundException) {
      return "This command needs %s, which is not here. A service's image runs only that service, with kafka.bootstrap set; medallion-all runs every command."
          .formatted(MedallionException.causeOf(failure));
    }
    if (failure instanceof OutOfMemoryError) {
      return "Medallion ran out of memory. Give it more, as with MEDALLION_JAVA_OPTS=-Xmx4g.";
    }
    return "Medallion failed: %s. Set MEDALLION_DEBUG=1 to see where."
        .formatted(MedallionException.causeOf(failure));
  }

  private static int wrongUsage(ParameterException failure) {
    CommandLine command = failure.getCommandLine();
    Terminal.say(requireNonNull(failure.getMessage()));
    if (!UnmatchedArgumentException.printSuggestions(failure, Terminal.ERR)) {
      command.usage(Terminal.ERR);
    }
    return Exit.WRONG_USAGE;
  }

  /** As lambdas, these would keep picocli's interfaces out of the class archive. */
  private static final class Failures
      implements IParameterExceptionHandler, IExecutionExceptionHandler {
    @Override
    public int handleParseException(ParameterException failure, String[] arguments) {
      return wrongUsage(failure);
    }

    @Override
    public int handleExecutionException(
        Exception failure, CommandLine command, ParseResult parsed) {
      return report(failure);
    }
  }

  /** Reads the version from the jar's manifest. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Medallion.class.getPackage().getImplementationVersion();
      return new String[] {"medallion " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
