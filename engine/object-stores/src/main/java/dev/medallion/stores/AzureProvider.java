package dev.medallion.stores;

import dev.medallion.pipeline.StorageSettings;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.StoreProvider;
import java.util.Set;

/** Azure Blob Storage and Data Lake Storage, both through the blob API. */
public final class AzureProvider implements StoreProvider {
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
}
