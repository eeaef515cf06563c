package dev.medallion.runtime.progress.internal;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.catalog.Topics;
import java.util.List;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * A writer whose reports a reader follows.
 *
 * @param writer its key on the progress topic
 * @param sources those that its rows can come from. It has no say in the scans of any other
 * @param partition where the reader gets its rows; null if it gets none, and only keeps in step
 */
public record Upstream(String writer, Set<String> sources, @Nullable TopicPartition partition) {
  /** For a reader of every partition of a table. */
  public static List<Upstream> of(Topics topics, TableName table) {
    Set<String> sources = topics.sources(table);
    return topics.partitions(table).stream()
        .map(partition -> new Upstream(ScanReport.nameOf(partition), sources, partition))
        .toList();
  }
}
