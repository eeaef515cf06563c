package dev.medallion.conformance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Prerequisites;
import dev.medallion.conformance.deploy.ComposeFile.Service;
import dev.medallion.pipeline.file.PipelineFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;

/**
 * What must hold of the compose file's services, however they are run. The tests share one
 * deployment, so they run in order.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
abstract class ComposeChecks {
  /** In the order of starting: each before the service whose output it reads. */
  static final List<String> SERVICES =
      List.of("delta-sink", "gold", "silver", "bronze", "file-watcher");

  private static final ObjectMapper JSON = new ObjectMapper();

  Fleet fleet;
  ComposeFile compose;
  Deployment deployment;
  Tables tables;

  /**
   * Starts the services, then the registry that they need, then Kafka if it is one of the file's.
   */
  void up(Path folder) throws Exception {
    fleet = new Fleet(folder);
    compose = ComposeFile.copyInto(folder);
    deployment = deploy();
    List<String> volumes =
        List.of("lake=" + compose.volume("lake"), "state=" + compose.volume("state"));
    tables = new Tables(PipelineFile.load(compose.pipelineFile(), "docker", volumes, Map.of()));
    start("dashboard");
    for (String service : SERVICES) {
      start(service);
    }
    for (String service : SERVICES) {
      Endpoint endpoint = endpoint(service);
      fleet.eventually(
          service, () -> assertThat(endpoint.get("/health").statusCode()).isEqualTo(200));
      assertThat(passesHealthCheck(service)).as("%s is ready too soon", service).isFalse();
    }
    start("registry");
  }

  abstract Deployment deploy() throws Exception;

  /** Removes what the services ran on, once they have ended. */
  void undeploy() throws Exception {}

  @AfterAll
  void down() throws Exception {
    if (fleet != null) {
      fleet.close();
    }
    undeploy();
  }

  @Test
  @Order(1)
  void tablesEqualBatchSqlOverTheFiles() throws Exception {
    awaitTables(3000);
  }

  @Test
  @Order(2)
  void everyHealthCheckPasses() throws Exception {
    for (Service service : compose.services()) {
      String name = service.name();
      if (!name.equals("kafka")) {
        fleet.eventually(name, () -> assertThat(passesHealthCheck(name)).isTrue());
      }
      assertThat(service.published()).allMatch(port -> port.host().equals("127.0.0.1"));
    }
  }

  /**
   * Counters include work that is done again when a stall has timed a transaction out, so here they
   * have only a floor. Each service's own tests have the exact values.
   */
  @Test
  @Order(3)
  void metricsCoverTheRowsOfTheTables() throws Exception {
    Endpoint silver = endpoint("silver");
    Endpoint sink = endpoint("delta-sink");
    fleet.eventually(
        "the metrics",
        () -> {
          assertThat(endpoint("file-watcher").metric("medallion_rows_read_total"))
              .isGreaterThanOrEqualTo(3000);
          assertThat(endpoint("bronze").metric("medallion_rows_out")).isGreaterThanOrEqualTo(3000);
          assertThat(silver.metric("medallion_rows_quarantined"))
              .isPositive()
              .isGreaterThanOrEqualTo(
                  Double.parseDouble(tables.rows("select count(*) from meta.quarantine").get(0)));
          assertThat(silver.metric("medallion_lag_offsets")).isBetween(0.0, 4.0);
          assertThat(silver.metric("medallion_stream_commit_seconds_count")).isPositive();
          assertThat(endpoint("gold").metric("medallion_stream_commit_seconds_sum")).isPositive();
          assertThat(sink.metric("medallion_rows_written_total{table=\"bronze.trips\"}"))
              .isGreaterThanOrEqualTo(3000);
          assertThat(sink.metric("medallion_lake_lag_offsets")).isZero();
          assertThat(sink.metric("medallion_lake_commit_seconds_sum")).isPositive();
        });
  }

  @Test
  @Order(4)
  void dashboardShowsTheTablesToThoseWithItsToken() throws Exception {
    Endpoint dashboard = endpoint("dashboard");
    String token = compose.service("dashboard").environment().get("MEDALLION_DASHBOARD_TOKEN");

    assertThat(dashboard.get("/api/status").statusCode()).isEqualTo(401);
    assertThat(dashboard.get("/api/status", "Authorization", "Bearer " + token).body())
        .contains("gold.by_hour", "3000");
  }

  @Test
  @Order(5)
  void confluentClientForNodeDecodesBronzeSilverAndGold() throws Exception {
    Path node = Prerequisites.require(Prerequisites.onPath("node"), "node is not on the PATH");
    Path client = Image.PROJECT.resolve("deploy/read-topic");
    Prerequisites.require(
        Optional.of(client.resolve("node_modules")).filter(Files::isDirectory),
        "npm install has not been run in " + client);
    fleet.start(
        "node",
        new ProcessBuilder(
            node.toString(),
            "--no-warnings",
            client.resolve("read-topic.js").toString(),
            bootstrapForHost(),
            "http://127.0.0.1:" + endpoint("registry").port(),
            "taxi.bronze.trips",
            "taxi.silver.trips",
            "taxi.gold.by_hour"));

    fleet.eventually(
        "the decoded topics",
        () -> {
          assertDecoded("bronze.trips", "_source_file", "total_amount");
          assertDecoded("silver.trips", "_source_file", "_source_row");
          assertDecoded("gold.by_hour", "hour", "revenue");
        });
    fleet.kill("node");
  }

  /** As docs/deploy.md does it with docker compose run. */
  @Test
  @Order(6)
  void imageOfTheSinkAnswersQueries() throws Exception {
    String sql = "from gold.busiest_hours order by trips desc, hour";
    List<String> query =
        List.of("query", "/pipeline/pipeline.yaml", "--env=docker", "--format=csv", sql);

    Outcome outcome = run(deployment.entryPoint(compose.service("delta-sink"), query));

    outcome.assertSucceeded();
    assertThat(outcome.out()).isEqualTo(tables.csv(sql));
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void servicesStopCleanlyHavingLoggedOnlyJson() throws Exception {
    for (String service : SERVICES) {
      assertThat(fleet.stop(service)).as("the exit status of %s", service).isZero();
      assertThat(fleet.output(service)).isNotEmpty();
      for (String line : fleet.output(service)) {
        assertThat(JSON.readTree(line).fieldNames())
            .toIterable()
            .containsExactly("time", "level", "message");
      }
    }
  }

  abstract String bootstrapForHost();

  void start(String name) throws IOException {
    Service service = compose.service(name);
    fleet.start(name, deployment.entryPoint(service, service.command()));
  }

  Endpoint endpoint(String name) {
    Service service = compose.service(name);
    return new Endpoint(deployment.localPort(service, service.ports().get(0)));
  }

  boolean passesHealthCheck(String name) throws IOException, InterruptedException {
    return run(deployment.healthCheck(compose.service(name))).exit() == 0;
  }

  Outcome run(ProcessBuilder command) throws IOException, InterruptedException {
    return Outcome.of(command, compose.folder(), Duration.ofMinutes(4));
  }

  void awaitTables(int bronzeRows) throws Exception {
    try (TaxiBatch batch = new TaxiBatch(compose.landing())) {
      assertThat(batch.values("select count(*) from bronze.trips"))
          .containsExactly(Integer.toString(bronzeRows));
      String lastTable = "select trips from gold.total";
      List<String> total = batch.values(lastTable);
      fleet.eventually(
          "the tables",
          () -> {
            // Cheap to repeat, which starting delta-rs is not.
            assertThat(tables.rows(lastTable)).isEqualTo(total);
            batch.assertEqualsLake(compose.volume("lake"), compose.folder());
          });
    }
  }

  /** Applies each record's _change, as docs/kafka.md says, and compares two columns. */
  private void assertDecoded(String table, String first, String second) throws IOException {
    List<String> rows = new ArrayList<>();
    for (String line : fleet.output("node")) {
      JsonNode record = JSON.readTree(line);
      JsonNode row = record.path("row");
      if (record.path("topic").asText().equals("taxi." + table)) {
        String values = row.path(first).asText() + "," + row.path(second).asText("");
        if (Set.of("insert", "update_postimage").contains(row.path("_change").asText())) {
          rows.add(values);
        } else {
          assertThat(rows.remove(values)).as("%s had the row %s", table, values).isTrue();
        }
      }
    }
    List<String> stored = tables.rows("select %s, %s from %s".formatted(first, second, table));
    assertThat(rows.stream().sorted().toList()).isEqualTo(stored.stream().sorted().toList());
  }
}
