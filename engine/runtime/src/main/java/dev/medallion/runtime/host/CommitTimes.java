package dev.medallion.runtime.host;

import dev.medallion.runtime.kafka.Cluster;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.streams.StreamsConfig;

/** How long an application's transactions may be, by its settings. */
final class CommitTimes {
  /** This much work is the most that a kill makes a table do again. */
  private static final Duration LONGEST_INTERVAL = Duration.ofSeconds(30);

  private CommitTimes() {}

  static Duration transactionTimeout(Map<?, ?> settings) {
    String key = ProducerConfig.TRANSACTION_TIMEOUT_CONFIG;
    Object millis = settings.get(StreamsConfig.producerPrefix(key));
    millis = millis == null ? settings.get(key) : millis;
    return millis == null
        ? Cluster.PATIENCE
        : Duration.ofMillis(Long.parseLong(millis.toString().strip()));
  }

  /** Sets the longest time between commits that leaves most of the timeout for the flush. */
  static void commitSeldom(Properties settings) {
    Duration timeout = transactionTimeout(settings);
    Duration interval = Collections.min(List.of(LONGEST_INTERVAL, timeout.dividedBy(6)));
    settings.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, interval.toMillis());
    // Streams checks the interval only against the timeout that has this prefix.
    settings.put(
        StreamsConfig.producerPrefix(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG),
        (int) timeout.toMillis());
  }
}
