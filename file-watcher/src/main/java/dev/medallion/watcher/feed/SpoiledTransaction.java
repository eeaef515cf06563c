package dev.medallion.watcher.feed;

import dev.medallion.schemas.MedallionException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The open transaction holds rows of a file that failed while being read, so it must not commit.
 */
public final class SpoiledTransaction extends MedallionException {
  private static final long serialVersionUID = 1L;

  private final String path;
  private final @Nullable String reason;

  /** {@code reason} is null when the file has changed or gone, and is not to blame. */
  SpoiledTransaction(String shown, String path, @Nullable String reason) {
    super(
        reason == null
            ? shown + " keeps changing while it is read. Write it under a .tmp name and rename it."
            : shown + " cannot be read: " + reason);
    this.path = path;
    this.reason = reason;
  }

  public String path() {
    return path;
  }

  public Optional<String> reason() {
    return Optional.ofNullable(reason);
  }
}
