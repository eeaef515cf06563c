package dev.medallion.conformance.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Product;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LauncherIT {
  @ParameterizedTest
  @CsvSource({
    "MEDALLION_JAVA_OPTS, -Xmx512m, Parallel",
    "MEDALLION_JAVA_OPTS, -XX:+UseCompressedOops -XX:MaxGCPauseMillis=50, Parallel",
    "MEDALLION_JAVA_OPTS, -XX:+UseSerialGC, Serial",
    "MEDALLION_JAVA_OPTS, -XX:-UseSerialGC -XX:+UseG1GC, G1",
    "MEDALLION_JAVA_OPTS, -XX:+UseG1GC, G1",
    "MEDALLION_JAVA_OPTS, @g1.options, G1",
    "MEDALLION_JAVA_OPTS, -XX:VMOptionsFile=g1.options, G1",
    "JAVA_TOOL_OPTIONS, -XX:+UseSerialGC, Serial"
  })
  void runUsesTheParallelCollectorUnlessTheUserNamesOne(
      String variable, String options, String collector, @TempDir Path folder) throws Exception {
    Files.writeString(folder.resolve("g1.options"), "-XX:-UseSerialGC -XX:+UseG1GC\n");
    Map<String, String> environment = new HashMap<>(Map.of(variable, options));
    environment.merge("MEDALLION_JAVA_OPTS", " -Xlog:gc", String::concat);

    assertThat(new Product(folder, environment).succeed("run", "--help").out())
        .contains("Using " + collector);
  }
}
