package dev.medallion.runtime.storage;

import dev.medallion.pipeline.StorageSettings;
import java.util.Set;

/** A kind of remote store. Found with {@link ServiceLoader}, so an image may leave it out. */
public interface StoreProvider {
  /** URL schemes, in lower case. */
  Set<String> schemes();

  /** Makes no request. The URL is as the user wrote it, so its path is not escaped. */
  Store open(String url, StorageSettings settings);
}
