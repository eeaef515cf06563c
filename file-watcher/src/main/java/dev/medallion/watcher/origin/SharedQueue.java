package dev.medallion.watcher.origin;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.QueueSettings;
import dev.medallion.pipeline.Source;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.internal.events.EventQueue;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * A queue, and all the sources of a pipeline that name it.
 *
 * @param url without any secret
 */
record SharedQueue(String url, Map<TableName, BucketPlace> sources, Supplier<EventQueue> connect) {
  /** {@code location} is that of any one source with this queue. */
  static SharedQueue of(Pipeline pipeline, String location, QueueSettings queue) {
    Map<TableName, BucketPlace> sources = new HashMap<>();
    for (BronzeTable table : pipeline.tables(BronzeTable.class)) {
      if (table.source() instanceof Source.Location source
          && source.notifications() != null
          && source.notifications().describe().equals(queue.describe())) {
        sources.put(table.name(), BucketPlace.of(source.location(), pipeline.lakeFolders()));
      }
    }
    return new SharedQueue(
        queue.describe(),
        Map.copyOf(sources),
        () -> EventQueue.open(location, queue, pipeline.storage()));
  }
}
