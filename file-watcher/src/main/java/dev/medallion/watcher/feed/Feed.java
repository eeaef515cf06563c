package dev.medallion.watcher.feed;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;

/**
 * The rows of one source. After an IOException, which says that the source cannot be reached, the
 * open transaction is sound and the feed can be asked again. After any other, neither holds.
 */
public interface Feed extends AutoCloseable {
  /** Publishes everything that is there now, within the scan that is open. */
  void loadAll() throws IOException;

  /** Waits a while for something new, and publishes it as one scan. */
  void loadNext(LongSupplier scanNumbers) throws IOException;

  /** Completes when {@link #loadNext} is due. A feed that cannot tell does its waiting there. */
  default CompletableFuture<Void> nextLoad() {
    return CompletableFuture.completedFuture(null);
  }

  /** What it last found missing or unreadable, though it has not failed. */
  default Optional<String> problem() {
    return Optional.empty();
  }

  @Override
  void close();
}
