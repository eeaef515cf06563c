package dev.medallion.conformance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.testing.Ports;
import java.io.IOException;
import java.util.List;

/** A broker that asks for SASL and a registry that asks for a password, each in its own process. */
final class SecuredCluster {
  static final String KAFKA_PASSWORD = "kafka-pass-for-tests";
  static final String REGISTRY_PASSWORD = "registry-pass-for-tests";
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"medallion\" password=\"%s\"";

  private final int brokerPort = Ports.reserve();
  private final int registryPort = Ports.reserve();

  SecuredCluster(Fleet fleet) throws IOException {
    String login = LOGIN.formatted(KAFKA_PASSWORD);
    fleet.start(
        "broker",
        new Image("broker")
            .entryPoint(
                List.of(
                    "broker",
                    "--port=" + brokerPort,
                    "--property=listener.security.protocol.map=CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                    "--property=sasl.enabled.mechanisms=PLAIN",
                    "--property=sasl.mechanism.inter.broker.protocol=PLAIN",
                    "--property=listener.name.client.plain.sasl.jaas.config=%s user_medallion=\"%s\";"
                        .formatted(login, KAFKA_PASSWORD))));
    ProcessBuilder registry = registry(registryPort, KAFKA_PASSWORD);
    registry.environment().put("MEDALLION_REGISTRY_AUTH", "medallion:" + REGISTRY_PASSWORD);
    fleet.start("registry", registry);
    fleet.eventually(
        "the registry",
        () -> assertThat(new Endpoint(registryPort).get("/subjects").statusCode()).isEqualTo(401));
  }

  ProcessBuilder registry(int port, String kafkaPassword) throws IOException {
    return new Image("registry")
        .entryPoint(
            List.of(
                "registry",
                "--port=" + port,
                "--bootstrap=127.0.0.1:" + brokerPort,
                "--property=security.protocol=SASL_PLAINTEXT",
                "--property=sasl.mechanism=PLAIN",
                "--property=sasl.jaas.config=" + LOGIN.formatted(kafkaPassword) + ";"));
  }

  /** A pipeline's section for this cluster. A dead copy's transaction holds readers up for less. */
  String section() {
    return """
        kafka:
          bootstrap: 127.0.0.1:%s
          registry: http://127.0.0.1:%s
          registry_auth: medallion:%s
          partitions: 4
          properties:
            security.protocol: SASL_PLAINTEXT
            sasl.mechanism: PLAIN
            sasl.jaas.config: %s;
            transaction.timeout.ms: 15000
        """
        .formatted(brokerPort, registryPort, REGISTRY_PASSWORD, LOGIN.formatted(KAFKA_PASSWORD));
  }
}
