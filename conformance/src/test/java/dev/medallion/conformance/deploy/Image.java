package dev.medallion.conformance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Jvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A module of packaging/images/: the jars and files that Jib and the Dockerfile put in one image.
 */
record Image(String name) {
  static final Path PROJECT = Path.of("..").toAbsolutePath().normalize();

  /** What is at /app beside the jars. */
  static final Path APP = PROJECT.resolve("packaging/images/root/app");

  List<Path> jars() throws IOException {
    Path list = PROJECT.resolve("packaging/images").resolve(name).resolve("target/classpath.txt");
    assertThat(list).as("the image's class path, which mvn package writes").exists();
    return Stream.of(Files.readString(list).split(File.pathSeparator, -1)).map(Path::of).toList();
  }

  /** Its entry point on this machine. The options only make a short life cheaper. */
  ProcessBuilder entryPoint(List<String> arguments, String... options) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(
            Jvm.PROGRAM.toString(),
            "@" + APP.resolve("jvm.options"),
            "-Xmx512m",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            jars().stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator)));
    builder.command().addAll(List.of(options));
    builder.command().add("dev.medallion.cli.Medallion");
    builder.command().addAll(arguments);
    builder.environment().clear();
    builder.environment().put("LANG", "C.UTF-8");
    return builder;
  }
}
