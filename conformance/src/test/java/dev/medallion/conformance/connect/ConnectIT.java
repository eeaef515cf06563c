package dev.medallion.conformance.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.conformance.Jvm;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.testing.TestCluster;
import dev.medallion.watcher.FileWatcher;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.connect.cli.ConnectStandalone;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Connect example, with a real worker and the real file connector. */
class ConnectIT {
  private static final Path EXAMPLE = Path.of("../examples/connect");
  private static final TableName READINGS = new TableName(Layer.BRONZE, "readings");

  @TempDir Path folder;

  @Test
  void everyLineThatTheConnectorDeliversBecomesOneRow() throws Exception {
    TestCluster kafka = TestCluster.shared();
    Path readings = Files.copy(EXAMPLE.resolve("readings.jsonl"), folder.resolve("readings.jsonl"));
    Pipeline pipeline =
        PipelineFile.load(
            Files.copy(EXAMPLE.resolve("pipeline.yaml"), folder.resolve("pipeline.yaml")));
    Deployment deployment = kafka.deploy(pipeline, (level, message) -> {});
    List<String> expected = new ArrayList<>();
    for (String line : Files.readAllLines(readings)) {
      JsonNode reading = new ObjectMapper().readTree(line);
      expected.add(reading.get("room").asText() + " " + reading.get("celsius"));
    }

    Process worker = startWorker(kafka.bootstrap());
    try {
      loadUntil(deployment, worker, expected.size());
      Files.writeString(
          readings,
          "half a line\n\n{\"room\":\"porch\",\"celsius\":9.5}\n",
          StandardOpenOption.APPEND);
      expected.add("porch 9.5");
      loadUntil(deployment, worker, expected.size());
    } finally {
      worker.destroyForcibly().waitFor();
    }

    assertThat(kafka.rows(deployment.topics().raw(READINGS)))
        .map(row -> row.get("room") + " " + row.get("celsius"))
        .isEqualTo(expected);
    assertThat(kafka.rows(deployment.topics().of(MetaTables.QUARANTINE)))
        .map(row -> row.get("_source_file") + " " + row.get("_source_row"))
        .containsExactly("room-readings/0 289");
  }

  /** Each try is a new watcher, which must go on from the offsets in the ledger. */
  private void loadUntil(Deployment deployment, Process worker, long rows) {
    Waiting.until(
        rows + " rows from Kafka Connect",
        Duration.ofSeconds(90),
        () -> {
          assertThat(worker.isAlive())
              .as(() -> contentOf(folder.resolve("worker.log").toFile()))
              .isTrue();
          Waiting.pause(Duration.ofSeconds(1));
          try (FileWatcher watcher = new FileWatcher(deployment)) {
            watcher.loadOnce();
          }
          return deployment.meters().total(READINGS, Meters.ROWS_READ) >= rows;
        });
  }

  private Process startWorker(String bootstrap) throws IOException {
    Properties settings = new Properties();
    try (InputStream example = Files.newInputStream(EXAMPLE.resolve("worker.properties"))) {
      settings.load(example);
    }
    settings.setProperty("bootstrap.servers", bootstrap);
    settings.setProperty("listeners", "http://127.0.0.1:0");
    try (Writer out = Files.newBufferedWriter(folder.resolve("worker.properties"))) {
      settings.store(out, null);
    }
    return new ProcessBuilder(
            Jvm.PROGRAM.toString(),
            "-Xmx256m",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            workerClassPath(),
            ConnectStandalone.class.getName(),
            "worker.properties",
            EXAMPLE.resolve("file-source.properties").toAbsolutePath().toString())
        .directory(folder.toFile())
        .redirectErrorStream(true)
        .redirectOutput(folder.resolve("worker.log").toFile())
        .start();
  }

  /** The libraries, with the worker's own release of the clients and none of our log settings. */
  private static String workerClassPath() {
    Stream<String> libraries =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(entry -> new File(entry).getName().matches("(?!medallion-|kafka).*\\.jar"));
    String clients = new File("target/connect/kafka-clients.jar").getAbsolutePath();
    return Stream.concat(Stream.of(clients), libraries)
        .collect(Collectors.joining(File.pathSeparator));
  }
}
