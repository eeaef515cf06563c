package dev.medallion.embedded;

import java.util.concurrent.ScheduledThreadPoolExecutor;
import org.apache.kafka.server.metrics.KafkaYammerMetrics;

/**
 * Each of the broker's hundreds of meters wakes a thread every five seconds to work out its moving
 * averages. Those are only reported, never acted on, and Kafka has no setting to turn them off.
 */
final class MeterTicks {
  private MeterTicks() {}

  /** Leaves their pool without a thread. Call it before a broker starts. Counts stay right. */
  static void stop() {
    if (KafkaYammerMetrics.defaultRegistry().newScheduledThreadPool(2, "meter-tick")
        instanceof ScheduledThreadPoolExecutor pool) {
      pool.setThreadFactory(work -> null);
      pool.setRemoveOnCancelPolicy(true);
    }
  }
}
