package dev.medallion.watcher.read;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Why a file cannot be loaded: the cause, the row and the fix, without the file's name. */
public final class Refusal extends Exception {
  private static final long serialVersionUID = 1L;

  private final @Nullable String option;
  private final @Nullable String column;

  public Refusal(String message) {
    this(message, null);
  }

  public Refusal(String message, @Nullable Throwable cause) {
    this(message, cause, null, null);
  }

  private Refusal(
      String message, @Nullable Throwable cause, @Nullable String option, @Nullable String column) {
    super(message, cause);
    this.option = option;
    this.column = column;
  }

  /** For a file that can be read in two ways, between which an option chooses. */
  static Refusal ambiguous(String message, String option, @Nullable String column) {
    return new Refusal(message, null, option, column);
  }

  /** The option that would settle an ambiguous file. */
  public Optional<String> option() {
    return Optional.ofNullable(option);
  }

  /** The column whose values are ambiguous. Declaring it a string settles the file too. */
  public Optional<String> column() {
    return Optional.ofNullable(column);
  }
}
