package dev.medallion.conformance.deploy;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;

/** The compose file's services against Apache's own image of Kafka. */
class ComposeOnContainerIT extends ComposeChecks {
  private KafkaContainer kafka;

  @BeforeAll
  void upOnContainer(@TempDir Path folder) throws Exception {
    if (isEngineConfigured() && DockerClientFactory.instance().isDockerAvailable()) {
      kafka = new KafkaContainer("apache/kafka:4.1.0");
      kafka.start();
      up(folder);
    }
  }

  /** Here, so that each test is reported as skipped. */
  @BeforeEach
  void requireEngine() {
    assumeTrue(kafka != null, "there is no Docker engine");
  }

  @Override
  Deployment deploy() throws Exception {
    return new ProcessDeployment(compose, Map.of("kafka:9092", kafka.getBootstrapServers()));
  }

  @Override
  void undeploy() {
    if (kafka != null) {
      kafka.stop();
    }
  }

  @Override
  String bootstrapForHost() {
    return kafka.getBootstrapServers();
  }

  private static boolean isEngineConfigured() {
    return System.getenv("DOCKER_HOST") != null
        || Files.exists(Path.of("/var/run/docker.sock"))
        || Files.exists(Path.of(System.getProperty("user.home"), ".docker/run/docker.sock"));
  }
}
