package dev.medallion.runtime.kafka;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.config.ConfigDef;

/**
 * How long the broker may hold a fetch that finds nothing. It answers as soon as there are records,
 * so a long wait delays no row, and spares an idle pipeline most of its requests.
 */
public final class LongFetch {
  private LongFetch() {}

  /**
   * A quarter of a session, because a partition that is new or has moved waits for the fetch under
   * way, and at most half the time that a request may take. Empty when the user has chosen a wait,
   * or a size below which the broker sits it out.
   */
  public static Optional<Duration> waitFor(Map<String, Object> consumerSettings) {
    Map<String, Object> settings = new HashMap<>(consumerSettings);
    settings.putIfAbsent(
        ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, (int) Cluster.SESSION.toMillis());
    if (settings.containsKey(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG)
        || number(settings, ConsumerConfig.FETCH_MIN_BYTES_CONFIG) > 1) {
      return Optional.empty();
    }
    long request =
        Math.min(
            number(settings, ConsumerConfig.REQUEST_TIMEOUT_MS_CONFIG),
            Cluster.PATIENCE.toMillis());
    long session = number(settings, ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG);
    return Optional.of(Duration.ofMillis(Math.min(session / 4, request / 2)));
  }

  private static int number(Map<String, Object> settings, String name) {
    ConfigDef.ConfigKey key = requireNonNull(ConsumerConfig.configDef().configKeys().get(name));
    return (int) ConfigDef.parseType(name, settings.getOrDefault(name, key.defaultValue), key.type);
  }
}
