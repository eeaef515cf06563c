package dev.medallion.cli;

import dev.medallion.embedded.RegistryServer;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.http.WebServer;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.KafkaFailure;
import dev.medallion.runtime.kafka.TopicRegistry;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "registry",
    description = {
      "Serves a schema registry with Confluent's REST API, until Ctrl-C.",
      "Set MEDALLION_REGISTRY_AUTH to user:password to make it ask for them."
    })
final class RegistryCommand implements Callable<Integer> {
  @Option(
      names = "--bootstrap",
      paramLabel = "HOST:PORT",
      description = "The Kafka that keeps its schemas. Default: ${DEFAULT-VALUE}.")
  private String bootstrap = "127.0.0.1:9092";

  @Option(names = "--host", description = "Where it listens. Default: ${DEFAULT-VALUE}.")
  private String host = "127.0.0.1";

  @Option(names = "--port", description = "0 takes a free one. Default: ${DEFAULT-VALUE}.")
  private int port = 8081;

  @Option(
      names = "--property",
      paramLabel = "KEY=VALUE",
      description = "Any Kafka client property.")
  private Map<String, String> properties = new HashMap<>();

  @Option(
      names = "--properties",
      paramLabel = "FILE",
      description = "A file of them, which is the place for credentials.")
  private @Nullable Path file;

  @Override
  public Integer call() throws IOException {
    InetSocketAddress address = Addresses.of(host, port);
    if (file != null) {
      Properties stored = new Properties();
      try (BufferedReader reader = Files.newBufferedReader(file)) {
        stored.load(reader);
      }
      stored
          .stringPropertyNames()
          .forEach(key -> properties.putIfAbsent(key, stored.getProperty(key)));
    }
    Terminal.hideSecretProperties(properties);
    try (Cluster cluster = new Cluster(bootstrap, properties);
        TopicRegistry registry = awaitCluster(cluster);
        WebServer server =
            RegistryServer.serve(registry, address, System.getenv("MEDALLION_REGISTRY_AUTH"))) {
      CompletableFuture<Void> stopped = Interrupts.next();
      Terminal.say("The schema registry is at " + server.url() + ". Ctrl-C stops it.");
      stopped.join();
    }
    return Exit.DONE;
  }

  private static TopicRegistry awaitCluster(Cluster cluster) {
    while (true) {
      try {
        return new TopicRegistry(cluster);
      } catch (KafkaFailure e) {
        if (!e.isUnanswered()) {
          throw e;
        }
        Terminal.tell(
            Notices.Level.WARN,
            "Kafka at " + cluster.bootstrap() + " (--bootstrap) does not answer. Trying again.");
      }
    }
  }
}
