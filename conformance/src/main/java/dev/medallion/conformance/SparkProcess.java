package dev.medallion.conformance;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Starts a main class of the {@code conformance-spark} module. Spark gets a JVM and a class path of
 * its own, so that neither side's libraries change what the other does.
 */
public final class SparkProcess {
  private static final String MODULE = "conformance/spark";
  private static final List<String> OPENED_PACKAGES =
      List.of(
          "java.lang",
          "java.lang.invoke",
          "java.lang.reflect",
          "java.io",
          "java.net",
          "java.nio",
          "java.util",
          "java.util.concurrent",
          "java.util.concurrent.atomic",
          "sun.nio.ch",
          "sun.nio.cs",
          "sun.security.action",
          "sun.util.calendar");

  /** For a short run, where the optimising compiler would cost more than it saves. */
  public static final List<String> BRIEF =
      List.of("-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  private SparkProcess() {}

  /**
   * The command for a program, not yet started.
   *
   * @param program a simple class name, such as {@code RunQueries}
   * @param folder where it runs and keeps its temporary files
   */
  public static ProcessBuilder command(
      String program, List<String> jvmOptions, Path folder, List<String> arguments)
      throws IOException {
    Path target = builtModule();
    List<String> command = new ArrayList<>();
    command.add(Jvm.PROGRAM.toString());
    command.addAll(jvmOptions);
    OPENED_PACKAGES.forEach(name -> command.add("--add-opens=java.base/" + name + "=ALL-UNNAMED"));
    command.addAll(
        List.of(
            "-Dfile.encoding=UTF-8",
            "-Duser.timezone=UTC",
            "-Duser.language=en",
            "-Djava.io.tmpdir=" + folder.toAbsolutePath()));
    command.add("dev.medallion.conformance.spark." + program);
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder
        .environment()
        .put(
            "CLASSPATH",
            target.resolve("classes")
                + File.pathSeparator
                + Files.readString(target.resolve("classpath.txt")).strip());
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    builder.environment().put("AWS_EC2_METADATA_DISABLED", "true");
    return builder;
  }

  /** Runs a short program to its end, and returns the lines that it printed. */
  public static List<String> run(
      String program, Path folder, Duration limit, List<String> arguments)
      throws IOException, InterruptedException {
    Path output = Files.createTempFile(folder, program, ".out");
    Path errors = Files.createTempFile(folder, program, ".err");
    Process process =
        command(program, BRIEF, folder, arguments)
            .redirectOutput(output.toFile())
            .redirectError(errors.toFile())
            .start();
    try {
      if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
        throw new IOException(
            "Spark's "
                + program
                + " did not end within "
                + limit
                + ":\n"
                + Files.readString(errors));
      }
      if (process.exitValue() != 0) {
        throw new IOException(
            "Spark's "
                + program
                + " exited "
                + process.exitValue()
                + ":\n"
                + Files.readString(errors));
      }
      return Files.readAllLines(output);
    } finally {
      process.destroyForcibly();
    }
  }

  private static Path builtModule() throws IOException {
    for (Path folder = Path.of("").toAbsolutePath(); folder != null; folder = folder.getParent()) {
      Path target = folder.resolve(MODULE).resolve("target");
      if (Files.exists(target.resolve("classpath.txt"))) {
        return target;
      }
    }
    throw new IOException(
        MODULE + " is not built. In the project's folder, run: mvn -pl " + MODULE + " package");
  }
}
