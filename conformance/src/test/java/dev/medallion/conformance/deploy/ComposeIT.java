package dev.medallion.conformance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every service of the compose file, its broker too, as a local process. */
class ComposeIT extends ComposeChecks {
  @BeforeAll
  void upWithKafkaLast(@TempDir Path folder) throws Exception {
    up(folder);
    start("kafka");
  }

  @Override
  Deployment deploy() throws Exception {
    return new ProcessDeployment(compose, Map.of());
  }

  @Override
  String bootstrapForHost() {
    return "127.0.0.1:" + endpoint("kafka").port();
  }

  @Test
  @Order(7)
  void fileThatComesWhileKafkaAndTheRegistryAreDeadIsLoadedOnce() throws Exception {
    assertThat(passesHealthCheck("kafka")).isTrue();
    fleet.kill("kafka");
    fleet.kill("registry");
    Path landing = compose.landing();
    String nextDay =
        Files.readString(landing.resolve("trips-2025-03-01.csv")).replace("2025-", "2026-");
    Files.move(
        Files.writeString(landing.resolve("next.tmp"), nextDay), landing.resolve("next.csv"));

    assertThat(passesHealthCheck("kafka")).isFalse();
    assertThat(endpoint("silver").get("/ready").statusCode()).isEqualTo(503);
    assertThat(endpoint("silver").get("/health").statusCode()).isEqualTo(200);
    assertThat(endpoint("silver").metric("medallion_lag_offsets")).isNaN();

    start("registry");
    start("kafka");

    awaitTables(4000);
  }
}
