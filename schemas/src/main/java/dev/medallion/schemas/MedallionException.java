package dev.medallion.schemas;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A failure whose message is written for the user: place, cause and fix. Shown without a trace. */
public class MedallionException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public MedallionException(String message) {
    super(message);
  }

  public MedallionException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** The innermost message of a library's exception, which is usually the one that says why. */
  public static String causeOf(Throwable failure) {
    Throwable root = failure;
    while (!(root instanceof MedallionException) && root.getCause() != null) {
      root = root.getCause();
    }
    if (root instanceof java.nio.file.FileSystemException file && file.getReason() == null) {
      return file.getMessage() + " (" + file.getClass().getSimpleName() + ")";
    }
    return Objects.requireNonNullElse(root.getMessage(), root.getClass().getSimpleName());
  }

  /** {@link #causeOf} without its full stop, for use inside a sentence. */
  public static String clauseOf(Throwable failure) {
    return causeOf(failure).replaceFirst("\\.$", "");
  }
}
