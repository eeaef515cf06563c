package dev.medallion.runtime.kafka;

import static java.util.Objects.requireNonNull;
import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_BYTES_CONFIG;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;

/**
 * One try at creating a topic, and what to ask for next when the cluster refuses it.
 *
 * @param replicas empty for the cluster's default
 */
record TopicRequest(
    String name, int partitions, Optional<Integer> replicas, Map<String, String> settings) {
  /** About Kafka's default, which is taken in place of anything smaller. */
  private static final int SMALL_RECORD = 1 << 20;

  private static final Pattern SIZE = Pattern.compile("\\b\\d{7,9}\\b");

  NewTopic asNewTopic() {
    return new NewTopic(name, Optional.of(partitions), replicas.map(Integer::shortValue))
        .configs(settings);
  }

  /**
   * A request for less; empty when the refusal is about something that the user chose, or that rows
   * would be lost without.
   */
  Optional<TopicRequest> after(String refusal, TopicProperties users) {
    return blamedIn(refusal)
        .map(Stream::of)
        .orElse(Stream.of(SEGMENT_BYTES_CONFIG, MAX_MESSAGE_BYTES_CONFIG))
        .filter(setting -> !users.has(setting))
        .flatMap(setting -> concede(setting, refusal).stream())
        .findFirst();
  }

  /** The first setting that a refusal names. MSK goes on to list those that it would allow. */
  Optional<String> blamedIn(String refusal) {
    String text =
        refusal
            .replace(name, "")
            .toLowerCase(Locale.ROOT)
            .replaceAll("replication.?factor", TopicProperties.REPLICAS);
    return Stream.concat(settings.keySet().stream(), Stream.of(TopicProperties.REPLICAS))
        .filter(text::contains)
        .min(Comparator.comparingInt(text::indexOf));
  }

  private Optional<TopicRequest> concede(String setting, String refusal) {
    if (setting.equals(TopicProperties.REPLICAS)) {
      return replicas.map(
          refused ->
              new TopicRequest(
                  name, partitions, Optional.of(refused - 1).filter(fewer -> fewer > 1), settings));
    }
    Map<String, String> less = new HashMap<>(settings);
    switch (setting) {
      case SEGMENT_BYTES_CONFIG, RETENTION_BYTES_CONFIG -> less.remove(setting);
      case MAX_MESSAGE_BYTES_CONFIG ->
          less.computeIfPresent(setting, (key, refused) -> smaller(refusal).orElse(null));
      default -> {}
    }
    return less.equals(settings)
        ? Optional.empty()
        : Optional.of(new TopicRequest(name, partitions, replicas, less));
  }

  /** The limit that the refusal states, as Confluent Cloud's does, or else half. */
  private Optional<String> smaller(String refusal) {
    int refused = Integer.parseInt(requireNonNull(settings.get(MAX_MESSAGE_BYTES_CONFIG)));
    int next =
        SIZE.matcher(refusal.replace(name, ""))
            .results()
            .mapToInt(number -> Integer.parseInt(number.group()))
            .filter(size -> size < refused)
            .max()
            .orElse(refused / 2);
    return next < SMALL_RECORD ? Optional.empty() : Optional.of(Integer.toString(next));
  }
}
