package dev.medallion.cli;

import dev.medallion.embedded.RegistryServer;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.http.WebServer;
import dev.medallion.runtime.internal.Retry;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.KafkaFailure;
import dev.medallion.runtime.kafka.TopicRegistry;
import dev.medallion.schemas.MedallionException;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

  @Option(
      names = "--topic-property",
      paramLabel = "KEY=VALUE",
      description = "A setting for its topic, should that be new, such as replication.factor=3.")
  private Map<String, String> topicProperties = new HashMap<>();

  @SuppressWarnings("UnusedVariable") // It acts as its option is parsed.
  @Mixin
  private LogOptions logs;

  @Override
  public Integer call() {
    InetSocketAddress address = Addresses.of(host, port);
    String auth = System.getenv("MEDALLION_REGISTRY_AUTH");
    if (auth != null && !auth.contains(":")) {
      throw new PipelineException("MEDALLION_REGISTRY_AUTH must be user:password.");
    }
    if (file != null) {
      addProperties(file);
    }
    Terminal.hideSecretProperties(properties);
    Retry.every(Duration.ofSeconds(1))
        .until(Boolean::booleanValue, () -> tryToServe(address, auth));
    return Exit.DONE;
  }

  /** False while Kafka does not answer. */
  private boolean tryToServe(InetSocketAddress address, @Nullable String auth) {
    try {
      serve(address, auth);
      return true;
    } catch (KafkaFailure e) {
      // There is no pipeline file here, so the settings go by other names.
      String message =
          MedallionException.causeOf(e)
              .replace("kafka.bootstrap", "--bootstrap")
              .replace("kafka.topic_properties", "--topic-property")
              .replace("kafka.properties", "--properties");
      if (!e.isUnanswered()) {
        throw new MedallionException(message, e);
      }
      Terminal.tell(Notices.Level.WARN, message + " Trying again.");
      return false;
    }
  }

  private void serve(InetSocketAddress address, @Nullable String auth) {
    try (Cluster cluster = new Cluster(bootstrap, properties, topicProperties);
        TopicRegistry registry = new TopicRegistry(cluster);
        WebServer server = RegistryServer.serve(registry, address, auth)) {
      CompletableFuture<Void> stopped = Interrupts.next();
      Terminal.tell(
          Notices.Level.INFO, "The schema registry is at " + server.url() + ". Ctrl-C stops it.");
      stopped.join();
    }
  }

  private void addProperties(Path from) {
    Properties stored = new Properties();
    try (BufferedReader reader = Files.newBufferedReader(from)) {
      stored.load(reader);
    } catch (IOException e) {
      throw new PipelineException("--properties cannot be read: " + MedallionException.causeOf(e));
    }
    stored
        .stringPropertyNames()
        .forEach(key -> properties.putIfAbsent(key, stored.getProperty(key)));
  }
}
