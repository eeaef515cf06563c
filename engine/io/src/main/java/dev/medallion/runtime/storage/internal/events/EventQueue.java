package dev.medallion.runtime.storage.internal.events;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.QueueSettings;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.runtime.storage.StoreProvider;
import dev.medallion.runtime.storage.Stores;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/**
 * A queue of a bucket's events, for one thread. Nothing is retried here. An IOException's message
 * names the cause and the fix, and holds no secret.
 */
public interface EventQueue extends AutoCloseable {
  /** A message that has been received and not deleted comes again after so long. */
  Duration VISIBILITY_TIMEOUT = Duration.ofMinutes(1);

  /**
   * One delivery of a message.
   *
   * @param deliveries how often it has been received, this time included
   * @param events null if it is not in any form that the cloud gives its events
   */
  record Message(String id, String receipt, int deliveries, @Nullable List<ObjectEvent> events) {}

  /** A {@link StoreProvider} whose cloud has such queues. */
  interface Provider {
    /** Makes no request. {@code source} is the location whose events the queue has. */
    EventQueue openQueue(String source, QueueSettings queue, StorageSettings settings);
  }

  static EventQueue open(String source, QueueSettings queue, StorageSettings settings) {
    String scheme = Stores.scheme(source).orElse("");
    for (StoreProvider provider : ServiceLoader.load(StoreProvider.class)) {
      if (provider.schemes().contains(scheme) && provider instanceof Provider queues) {
        return queues.openQueue(source, queue, settings);
      }
    }
    throw new PipelineException("This program has no queues for %s://.".formatted(scheme));
  }

  /** Some messages, or none. It waits for the first, but no longer than that. */
  List<Message> receive(Duration longest) throws IOException;

  /** Passes over a message that is gone, or has since been delivered again. */
  void delete(List<Message> messages) throws IOException;

  @Override
  void close();
}
