package dev.medallion.runtime.host;

import java.lang.reflect.Field;
import java.time.Duration;
import java.util.List;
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
  private static final List<String> PATH = List.of("delegate", "fetcher", "fetchConfig");

  private final Object config;
  private final Field millis;

  private FetchWait(Object config) throws ReflectiveOperationException {
    this.config = config;
    this.millis = field(config, "maxWaitMs");
    // Fails now, not in a poll, if the field has another type or cannot be written.
    millis.setInt(config, millis.getInt(config));
  }

  /** Empty for a consumer that is built differently, which keeps the wait that it was given. */
  static Optional<FetchWait> of(Object consumer) {
    try {
      Object holder = consumer;
      for (String name : PATH) {
        holder = field(holder, name).get(holder);
      }
      return Optional.of(new FetchWait(holder));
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

  private static Field field(Object holder, String name) throws NoSuchFieldException {
    for (Class<?> type = holder.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (field.getName().equals(name)) {
          field.setAccessible(true);
          return field;
        }
      }
    }
    throw new NoSuchFieldException(holder.getClass().getName() + "." + name);
  }
}
