package dev.medallion.runtime.provision;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.catalog.Catalog;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.internal.keptrows.StoredTables;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicReader;
import dev.medallion.schemas.RowSchema;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.kafka.common.TopicPartition;

/** Finds schemas in the registry, and states in their changelog topics. */
record TablesInKafka(
    Cluster cluster, Topics topics, Function<String, Optional<RowSchema>> latestSchema)
    implements StoredTables {
  @Override
  public Optional<RowSchema> schema(String table) {
    return latestSchema.apply(topics.named(table, entry(table).generation()));
  }

  @Override
  public void readState(String table, BiConsumer<byte[], byte[]> each) {
    String prefix = topics.named(table, entry(table).generation()) + "-";
    List<String> changelogs =
        topics.ids().keySet().stream()
            .filter(topic -> topic.startsWith(prefix) && topic.endsWith("-changelog"))
            .toList();
    cluster
        .await(
            "describe the state of " + table,
            cluster.admin().describeTopics(changelogs).allTopicNames())
        .forEach(
            (topic, description) ->
                Topics.partitions(topic, description.partitions().size())
                    .forEach(partition -> read(partition, each)));
  }

  private void read(TopicPartition changelog, BiConsumer<byte[], byte[]> each) {
    try (TopicReader reader = new TopicReader(cluster, changelog)) {
      reader.catchUp(
          record -> {
            if (record.key() != null && record.value() != null) {
              each.accept(record.key(), record.value());
            }
          });
    }
  }

  private Catalog.Entry entry(String table) {
    return requireNonNull(topics.catalog().tables().get(table), table);
  }
}
