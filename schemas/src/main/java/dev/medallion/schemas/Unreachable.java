package dev.medallion.schemas;

import org.jspecify.annotations.Nullable;

/** Another program did not answer. Trying again later may work, which a running service does. */
public final class Unreachable extends MedallionException {
  private static final long serialVersionUID = 1L;

  public Unreachable(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
