package dev.medallion.watcher.read;

import org.jspecify.annotations.Nullable;

/** Why a file cannot be loaded: the cause, the row and the fix, without the file's name. */
public final class Refusal extends Exception {
  private static final long serialVersionUID = 1L;

  public Refusal(String message) {
    super(message);
  }

  public Refusal(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
