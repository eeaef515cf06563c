package dev.medallion.conformance.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Prerequisites;
import dev.medallion.conformance.Product;
import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Java 25 warns of native code and of sun.misc.Unsafe, unless its options allow them. */
class Java25IT {
  private final Path java =
      Prerequisites.require(home(), "Java 25 is not installed, and MEDALLION_JAVA_25 is not set");

  @Test
  void neitherTheLauncherNorAnImagePrintsAWarning(@TempDir Path folder) throws Exception {
    Path file = Files.createDirectory(folder.resolve("landing")).resolve("1.csv");
    Files.setLastModifiedTime(Files.writeString(file, "id\n1\n1\n2\n"), FileTime.fromMillis(0));
    Files.writeString(
        folder.resolve("pipeline.yaml"),
        """
        name: newer
        lake: lake
        bronze: {items: {path: landing}}
        silver: {items: {from: bronze.items, latest: {key: [id]}}}
        gold: {total: {sql: select count(*) as n from silver.items}}
        """);
    Product product =
        new Product(folder, Map.of("JAVA_HOME", java.toString(), "MEDALLION_NO_ARCHIVE", "1"));
    ProcessBuilder image =
        new ProcessBuilder(
            java.resolve("bin/java").toString(),
            "@" + Path.of("../packaging/images/root/app/jvm.options").toAbsolutePath(),
            "-cp",
            Path.of("../cli/target/medallion-cli.jar").toAbsolutePath()
                + File.pathSeparator
                + Files.readString(Path.of("../cli/target/classpath.txt")),
            "dev.medallion.cli.Medallion",
            "query",
            "pipeline.yaml",
            "from gold.total",
            "--format=csv");

    Outcome run = product.succeed("run", "--once");
    Outcome query = Outcome.of(image.directory(folder.toFile()), folder, Duration.ofMinutes(5));

    assertThat(run.out() + run.err()).doesNotContainIgnoringCase("warning");
    assertThat(query.out() + query.err()).isEqualTo("n\n2\n");
  }

  private static Optional<Path> home() {
    String given = System.getenv("MEDALLION_JAVA_25");
    if (given != null) {
      return Optional.of(Path.of(given));
    }
    try (DirectoryStream<Path> found =
        Files.newDirectoryStream(Path.of("/usr/lib/jvm"), "*-25-*")) {
      return StreamSupport.stream(found.spliterator(), false).findFirst();
    } catch (IOException notLinux) {
      return Optional.empty();
    }
  }
}
