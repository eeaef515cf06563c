package dev.medallion.stores;

import dev.medallion.pipeline.QueueSettings;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.StoreProvider;
import dev.medallion.runtime.storage.internal.events.EventQueue;
import java.util.Set;

/** Azure Blob Storage and Data Lake Storage, both through the blob API. */
public final class AzureProvider implements StoreProvider, EventQueue.Provider {
  /** For {@link ServiceLoader}. */
  public AzureProvider() {}

  @Override
  public Set<String> schemes() {
    return Set.of("abfs", "abfss", "wasb", "wasbs");
  }

  @Override
  public Store open(String location, StorageSettings settings) {
    StoreUrl url = StoreUrl.parse(location);
    AzureAccess access = AzureAccess.of(url, settings.azure(), System.getenv());
    return Clients.store(url, settings.azure(), () -> new AzureContainer(access));
  }

  /** For Medallion's own use. */
  @Override
  public EventQueue openQueue(String source, QueueSettings queue, StorageSettings settings) {
    return new AzureQueue(
        queue, AzureAccess.of(StoreUrl.parse(source), settings.azure(), System.getenv()));
  }
}
