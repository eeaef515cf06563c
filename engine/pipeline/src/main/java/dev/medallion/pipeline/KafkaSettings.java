package dev.medallion.pipeline;

import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The {@code kafka} section.
 *
 * @param bootstrap null for the embedded broker
 * @param registry null to keep schemas in a topic of the broker, with no server between
 * @param registryAuth "user:password" for the registry
 * @param retention how long topics keep rows; null for ever
 * @param properties passed to every Kafka client
 * @param topicProperties settings of the pipeline's topics, which win over Medallion's own
 * @param partitionsGiven false where {@code partitions} is only the default
 */
public record KafkaSettings(
    @Nullable String bootstrap,
    @Nullable String registry,
    @Nullable String registryAuth,
    int partitions,
    @Nullable Duration retention,
    Map<String, String> properties,
    Map<String, String> topicProperties,
    boolean partitionsGiven) {
  public static final KafkaSettings EMBEDDED =
      new KafkaSettings(null, null, null, 1, null, Map.of(), Map.of(), false);

  /** The prefixes by which Kafka Streams gives a property to only some of its clients. */
  private static final String CLIENT_PREFIX =
      "^(producer|admin|((main|restore|global)\\.)?consumer)\\.";

  /** With a count of partitions that the user has given. */
  public KafkaSettings(
      @Nullable String bootstrap,
      @Nullable String registry,
      @Nullable String registryAuth,
      int partitions,
      @Nullable Duration retention,
      Map<String, String> properties,
      Map<String, String> topicProperties) {
    this(
        bootstrap,
        registry,
        registryAuth,
        partitions,
        retention,
        properties,
        topicProperties,
        true);
  }

  /** With no topic settings of the user's. */
  public KafkaSettings(
      @Nullable String bootstrap,
      @Nullable String registry,
      @Nullable String registryAuth,
      int partitions,
      @Nullable Duration retention,
      Map<String, String> properties) {
    this(bootstrap, registry, registryAuth, partitions, retention, properties, Map.of());
  }

  /** Whether the user has set a client's property, bare or with a prefix such as "producer." */
  public boolean sets(String property) {
    return properties.keySet().stream()
        .anyMatch(key -> key.replaceFirst(CLIENT_PREFIX, "").equals(property));
  }

  @Override
  public String toString() {
    return "kafka";
  }
}
