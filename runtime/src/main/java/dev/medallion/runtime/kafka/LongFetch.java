package dev.medallion.runtime.kafka;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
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
   * Half the time that a request may take, at most. And a quarter of a session at most, because a
   * partition that is taken over waits for the fetch under way. Empty when the user has chosen.
   */
  public static Optional<Duration> waitFor(Map<String, Object> settings) {
    if (settings.containsKey(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG)) {
      return Optional.empty();
    }
    return Optional.of(
        Duration.ofMillis(
            Math.min(
                millis(settings, ConsumerConfig.REQUEST_TIMEOUT_MS_CONFIG) / 2,
                millis(settings, ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG) / 4)));
  }

  private static int millis(Map<String, Object> settings, String name) {
    ConfigDef.ConfigKey key = requireNonNull(ConsumerConfig.configDef().configKeys().get(name));
    return (int) ConfigDef.parseType(name, settings.getOrDefault(name, key.defaultValue), key.type);
  }
}
