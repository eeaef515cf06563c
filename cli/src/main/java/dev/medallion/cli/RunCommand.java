package dev.medallion.cli;

import dev.medallion.cli.run.RunRequest;
import dev.medallion.cli.run.Service;
import dev.medallion.embedded.RegistryServer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.Revision;
import dev.medallion.runtime.http.WebServer;
import dev.medallion.runtime.kafka.TopicRegistry;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "run", description = "Loads files and keeps every table current, until Ctrl-C.")
final class RunCommand implements Callable<Integer> {
  @Mixin private PipelineOptions options;

  @Option(names = "--once", description = "Loads what is there now, prints a summary and exits.")
  private boolean once;

  @Option(
      names = "--only",
      paramLabel = "SERVICE",
      description = "Runs one service: ${COMPLETION-CANDIDATES}.")
  private @Nullable Service only;

  @Option(
      names = "--show",
      paramLabel = "TABLE",
      description = "Prints a table's changes as they come.")
  private @Nullable String show;

  @Option(
      names = "--keep-old-rows",
      description = "Accepts changed definitions, and applies them to new rows only.")
  private boolean keepOldRows;

  @Option(
      names = "--confirm-removals",
      description = "Takes back the rows of the files that are missing now, however many they are.")
  private boolean confirmRemovals;

  @Option(names = "--dashboard", description = "Also serves the dashboard.")
  private boolean withDashboard;

  @Mixin private DashboardOptions dashboard;
  @Mixin private Monitoring monitoring;

  @Override
  public Integer call() {
    Set<Service> services = only == null ? EnumSet.allOf(Service.class) : EnumSet.of(only);
    Pipeline pipeline = options.load();
    List<ForegroundRun.Companion> companions = new ArrayList<>();
    if (show != null) {
      TableDefinition table = pipeline.named(show);
      companions.add(
          table instanceof SqlTable
              ? deployment -> new SqlTablePrinter(pipeline, table.name())::close
              : ChangePrinter.companion(table.name()));
    }
    if (!once && pipeline.kafka().bootstrap() == null) {
      companions.add(RunCommand::serveRegistry);
    }
    if (withDashboard) {
      companions.add(deployment -> dashboard.serve(pipeline));
    }
    RunRequest request =
        new RunRequest(
            "run" + (only == null ? "" : " --only " + only) + (once ? " --once" : ""),
            services,
            once,
            new Revision(Set.of(), keepOldRows),
            confirmRemovals);
    return ForegroundRun.execute(pipeline, request, options.file(), monitoring, companions);
  }

  /** The services need no server for an embedded registry, but other readers of the topics do. */
  private static Runnable serveRegistry(Deployment deployment) {
    if (deployment.pipeline().kafka().registry() != null) {
      return () -> {};
    }
    TopicRegistry registry = new TopicRegistry(deployment.cluster());
    WebServer server =
        RegistryServer.serve(
            registry, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), null);
    deployment
        .notices()
        .tell(Notices.Level.INFO, "The topics' schemas are served at " + server.url() + ".");
    return () -> {
      server.close();
      registry.close();
    };
  }
}
