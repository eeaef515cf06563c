package dev.medallion.runtime.host;

import dev.medallion.pipeline.KafkaSettings;
import dev.medallion.pipeline.Layer;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.stream.TablePlan;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.streams.StreamsConfig;

/**
 * How often a busy table commits, and how long its transactions may be. The user's settings win. A
 * table also commits whenever its input runs dry.
 */
final class CommitTimes {
  /** What a table is run for. */
  enum Load {
    /** Somebody may be waiting for each row. */
    CONTINUOUS,
    /** The run ends by itself, and nobody waits for its first rows. */
    ONCE,
    /** The same, for a table that has less to do in one large commit than in many small ones. */
    ONCE_IN_BULK
  }

  private static final String INTERVAL = StreamsConfig.COMMIT_INTERVAL_MS_CONFIG;
  private static final String TIMEOUT = ProducerConfig.TRANSACTION_TIMEOUT_CONFIG;
  private static final Duration PROMPT = Duration.ofSeconds(1);
  private static final Duration UNHURRIED = Duration.ofSeconds(5);

  /** This much work is the most that a kill makes a table do again. */
  private static final Duration SELDOM = Duration.ofSeconds(30);

  /** In a view, one record can change millions of rows, all in one transaction. */
  private static final Duration LONG_TRANSACTION = Duration.ofMinutes(2);

  /** What Streams checks the interval against, unless it is given a producer's timeout. */
  private static final Duration STREAMS_TIMEOUT = Duration.ofSeconds(10);

  private CommitTimes() {}

  /** Puts both times in an application's settings. */
  static void choose(Properties settings, KafkaSettings kafka, TablePlan plan, Load load) {
    Duration timeout = transactionTimeout(settings);
    if (kafka.sets(INTERVAL) && timeout.compareTo(STREAMS_TIMEOUT) < 0) {
      // Checked against so short a timeout, an interval that has always been accepted might not be.
      return;
    }
    if (plan.late() != null && !kafka.sets(TIMEOUT)) {
      timeout = Collections.max(List.of(timeout, LONG_TRANSACTION));
    }
    settings.put(StreamsConfig.producerPrefix(TIMEOUT), (int) timeout.toMillis());
    if (!kafka.sets(INTERVAL)) {
      // Most of the timeout is left for the flush.
      Duration interval =
          Collections.min(List.of(interval(kafka, plan, load), timeout.dividedBy(6)));
      settings.put(INTERVAL, interval.toMillis());
    }
  }

  static Duration transactionTimeout(Map<?, ?> settings) {
    Object millis = settings.get(StreamsConfig.producerPrefix(TIMEOUT));
    millis = millis == null ? settings.get(TIMEOUT) : millis;
    return millis == null
        ? Cluster.PATIENCE
        : Duration.ofMillis(Long.parseLong(millis.toString().strip()));
  }

  private static Duration interval(KafkaSettings kafka, TablePlan plan, Load load) {
    // Fewer commits let a table combine its changes. Bronze has none to combine, and would only
    // keep its readers waiting. On an outside cluster, those may be other programs.
    boolean mayWait = plan.table().layer() != Layer.BRONZE && kafka.bootstrap() == null;
    return switch (load) {
      case CONTINUOUS -> PROMPT;
      case ONCE -> mayWait ? UNHURRIED : PROMPT;
      case ONCE_IN_BULK -> SELDOM;
    };
  }
}
