package dev.medallion.stores;

import dev.medallion.pipeline.QueueSettings;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.StoreProvider;
import dev.medallion.runtime.storage.internal.events.EventQueue;
import java.util.Set;

/** Amazon S3, and any server that speaks its protocol. */
public final class S3Provider implements StoreProvider, EventQueue.Provider {
  /** For {@link ServiceLoader}. */
  public S3Provider() {}

  @Override
  public Set<String> schemes() {
    return Set.of("s3", "s3a");
  }

  @Override
  public Store open(String location, StorageSettings settings) {
    StoreUrl url = StoreUrl.parse(location);
    S3Access access = S3Access.of(settings.s3(), System.getenv());
    return Clients.store(url, settings.s3(), () -> new S3Bucket(url.authority(), access));
  }

  /** For Medallion's own use. */
  @Override
  public EventQueue openQueue(String source, QueueSettings queue, StorageSettings settings) {
    return new SqsQueue(queue, S3Access.of(settings.s3(), System.getenv()));
  }
}
