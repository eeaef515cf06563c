package dev.medallion.lake;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Finds the store that holds a table's folder. Tables below one folder share a store, which tests a
 * bucket's conditional writes only once. Safe for many threads.
 */
final class LakeFolders {
  private final Pipeline pipeline;
  private final Map<String, Store> stores = new LinkedHashMap<>();

  /** Refuses a wrong URL at once, and reads nothing. */
  LakeFolders(Pipeline pipeline) {
    this.pipeline = pipeline;
    pipeline.lakeFolders().forEach(root -> stores.put(root, Stores.open(root, pipeline.storage())));
  }

  Store storeAt(String folder) {
    Store shared = stores.get(folder);
    return shared != null ? shared : Stores.open(folder, pipeline.storage());
  }

  TableFolder of(TableName table) {
    return at(table, pipeline.location(table));
  }

  /** {@code location} need not be one that the pipeline file has now. */
  TableFolder at(TableName table, String location) {
    for (Map.Entry<String, Store> root : stores.entrySet()) {
      if (location.startsWith(root.getKey() + "/")) {
        return new TableFolder(
            root.getValue(), location.substring(root.getKey().length() + 1), table);
      }
    }
    return new TableFolder(storeAt(location), "", table);
  }
}
