package dev.medallion.runtime.host;

import dev.medallion.runtime.kafka.internal.PrivateFields;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A running consumer's {@code fetch.max.wait.ms}. Kafka reads that setting once and has no way to
 * change it, so this reaches into the consumer. One fixed wait will not do: a short one costs an
 * idle table processor time, and a long one stalls an input that was paused when the fetch began.
 */
final class FetchWait {
  private static final Logger LOG = LoggerFactory.getLogger(FetchWait.class);

  private final Object config;
  private final Field millis;

  private FetchWait(Object config) throws ReflectiveOperationException {
    this.config = config;
    this.millis = PrivateFields.find(config, "maxWaitMs");
    // Fails now, not in a poll, if the field has another type or cannot be written.
    millis.setInt(config, millis.getInt(config));
  }

  /** Empty for a consumer that is built differently, which keeps the wait that it was given. */
  static Optional<FetchWait> of(Object consumer) {
    try {
      return Optional.of(
          new FetchWait(PrivateFields.read(consumer, "delegate", "fetcher", "fetchConfig")));
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      LOG.debug("An idle table will ask the broker for records more often than it needs to", e);
      return Optional.empty();
    }
  }

  /** From the next fetch on. Call it on the thread that polls. */
  void set(Duration wait) {
    try {
      millis.setInt(config, (int) wait.toMillis());
    } catch (IllegalAccessException e) {
      throw new IllegalStateException("the constructor could write this field", e);
    }
  }
}
