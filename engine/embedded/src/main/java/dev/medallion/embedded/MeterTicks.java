package dev.medallion.embedded;

import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.function.Supplier;
import org.apache.kafka.server.metrics.KafkaYammerMetrics;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Each of the broker's hundreds of meters wakes a thread every five seconds to work out its moving
 * averages. Those are only reported, never acted on, and Kafka has no setting to turn them off.
 */
final class MeterTicks {
  private static final Logger LOG = LoggerFactory.getLogger(MeterTicks.class);

  private MeterTicks() {}

  /** Leaves their pool without a thread. Call it before a broker starts. Counts stay right. */
  static void stop() {
    stop(() -> KafkaYammerMetrics.defaultRegistry().newScheduledThreadPool(2, "meter-tick"));
  }

  /** False when Kafka's meters work in another way. They then tick as usual. */
  static boolean stop(Supplier<Object> findPool) {
    try {
      ScheduledThreadPoolExecutor pool = (ScheduledThreadPoolExecutor) findPool.get();
      pool.setThreadFactory(work -> null);
      pool.setRemoveOnCancelPolicy(true);
      return true;
    } catch (RuntimeException | LinkageError e) {
      LOG.debug("The idle broker will use a little more processor time than it needs to", e);
      return false;
    }
  }
}
