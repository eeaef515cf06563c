package dev.medallion.runtime.kafka;

import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_BYTES_CONFIG;

import dev.medallion.pipeline.PipelineException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The user's {@code kafka.topic_properties}, which win over Medallion's own settings. */
record TopicProperties(Map<String, String> given) {
  /** Not a setting to Kafka, which takes it beside them. */
  static final String REPLICAS = "replication.factor";

  /** The value that leaves a setting to the cluster. */
  private static final String DEFAULT = "default";

  TopicProperties {
    given = Map.copyOf(given);
  }

  boolean has(String setting) {
    return given.containsKey(setting);
  }

  /** Empty also when it is left to the cluster. */
  Optional<Integer> number(String setting) {
    return Optional.ofNullable(given.get(setting))
        .filter(value -> !value.equals(DEFAULT))
        .map(value -> parse(setting, value));
  }

  private static int parse(String setting, String value) {
    try {
      return Integer.parseInt(value.strip());
    } catch (NumberFormatException e) {
      throw new PipelineException(
          "The topic property %s must be a whole number, not \"%s\".".formatted(setting, value));
    }
  }

  /** Every setting that a topic is to have. */
  Map<String, String> over(TopicSpec topic) {
    Map<String, String> settings = new HashMap<>(topic.settings());
    // A broker refuses a record that is larger than a segment of its log.
    number(MAX_MESSAGE_BYTES_CONFIG)
        .ifPresent(
            largest ->
                settings.computeIfPresent(
                    SEGMENT_BYTES_CONFIG,
                    (key, own) -> Long.toString(Math.max(Long.parseLong(own), largest))));
    settings.putAll(given);
    settings.remove(REPLICAS);
    settings.values().removeIf(DEFAULT::equals);
    return settings;
  }
}
