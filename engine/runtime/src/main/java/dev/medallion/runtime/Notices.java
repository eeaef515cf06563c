package dev.medallion.runtime;

import java.util.Locale;

/** Where messages for the person running the pipeline go. Safe for many threads. */
@FunctionalInterface
public interface Notices {
  /** The {@code level} of an event. */
  enum Level {
    INFO,
    WARN,
    ERROR;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  void tell(Level level, String message);
}
