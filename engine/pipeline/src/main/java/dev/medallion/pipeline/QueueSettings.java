package dev.medallion.pipeline;

import java.net.URI;
import java.time.Duration;

/**
 * A bucket source's {@code notifications}.
 *
 * @param queue its query, if it has one, is a SAS token
 * @param listEvery how long the source goes without a listing while the queue works
 */
public record QueueSettings(URI queue, Duration listEvery) {
  /** The queue's URL without its secret. */
  public String describe() {
    return queue.getScheme() + "://" + queue.getRawAuthority() + queue.getRawPath();
  }

  @Override
  public String toString() {
    return describe();
  }
}
