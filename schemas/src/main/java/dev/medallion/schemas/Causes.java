package dev.medallion.schemas;

import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Looks through the exceptions that libraries wrap around a failure. */
public final class Causes {
  private Causes() {}

  /** The outermost of a type, which may be the failure itself. */
  public static <T extends Throwable> Optional<T> find(Throwable failure, Class<T> type) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .filter(type::isInstance)
        .map(type::cast)
        .findFirst();
  }

  public static boolean include(Throwable failure, Class<? extends Throwable> type) {
    return find(failure, type).isPresent();
  }
}
