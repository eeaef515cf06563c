package dev.medallion.sink.internal.write;

import static java.util.Objects.requireNonNull;

import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.plan.internal.LogicalPlans;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.meta.MetaTables;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Where a table's rows come from. It is kept in the table's properties, so that rows from other
 * topics are never added to them.
 *
 * @param pipeline the id of the pipeline's ledger topic, which is new whenever the state is
 * @param title what messages call the table
 * @param replayedWith what to replay in order to rebuild it
 * @param onlyGrows whether rows are only ever added to the table
 */
public record Provenance(
    TableName table,
    String title,
    TableName replayedWith,
    List<TopicPartition> partitions,
    String topicId,
    int generation,
    String pipeline,
    String pipelineName,
    boolean onlyGrows) {
  private static final String PIPELINE = Lake.PIPELINE_ID;
  private static final String GENERATION = TableSnapshot.GENERATION;
  private static final String TOPIC_ID = "medallion.topicId";
  private static final String RESET =
      "\"medallion reset --yes\" removes the tables so that the files are loaded afresh";

  public static Provenance of(TableName table, Deployment deployment) {
    Topics topics = deployment.topics();
    TableName source = table.equals(MetaTables.EXPECTATIONS) ? MetaTables.COUNTS : table;
    return new Provenance(
        table,
        deployment.pipeline().describe(table),
        deployment.pipeline().replayedWith(table),
        topics.partitions(source),
        topics.id(topics.of(source)),
        forgetsReplayed(table) ? 1 + topics.replays() : topics.generation(table),
        topics.pipelineId(),
        topics.prefix(),
        table.layer() != Layer.META
            && new LogicalPlans(deployment.pipeline()).traits(table).appendOnly());
  }

  /** Whether a table leaves out the records about generations that a replay has retired. */
  static boolean forgetsReplayed(TableName table) {
    return table.equals(MetaTables.QUARANTINE)
        || table.equals(MetaTables.COUNTS)
        || table.equals(MetaTables.EXPECTATIONS);
  }

  public String topic() {
    return partitions.get(0).topic();
  }

  /** The application id of a partition's {@code txn} action, whose version is the next offset. */
  String offsetId(TopicPartition partition) {
    return "medallion/" + generation + "/" + topicId + "/" + partition.partition();
  }

  /** Where reading goes on. A table of an earlier generation has no offsets of this one. */
  public Map<TopicPartition, Long> offsets(@Nullable TableSnapshot snapshot) {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    for (TopicPartition partition : partitions) {
      offsets.put(
          partition,
          snapshot == null ? 0 : snapshot.offsets().getOrDefault(offsetId(partition), 0L));
    }
    return offsets;
  }

  /** Properties that others have set are kept. */
  Map<String, String> properties(@Nullable TableSnapshot before, boolean columnsKnown) {
    Map<String, String> properties = new HashMap<>(before == null ? Map.of() : before.properties());
    properties.put(PIPELINE, pipeline);
    properties.put(Lake.PIPELINE_NAME, pipelineName);
    properties.put(GENERATION, Integer.toString(generation));
    properties.put(TOPIC_ID, topicId);
    properties.put(TableSnapshot.COLUMNS_KNOWN, Boolean.toString(columnsKnown));
    if (onlyGrows) {
      properties.put(TableSnapshot.ONLY_GROWS, "true");
    } else {
      properties.remove(TableSnapshot.ONLY_GROWS);
    }
    return properties;
  }

  /**
   * Whether the table holds an earlier generation, whose rows are to be replaced.
   *
   * @throws SinkStop when it is not ours to write
   */
  public boolean replaces(TableSnapshot snapshot, String location) {
    Map<String, String> found = snapshot.properties();
    if (!found.containsKey(PIPELINE) && snapshot.isMedallions() && generation > 1) {
      // A sql table until now, and the catalog has already asked for its replay.
      return true;
    }
    if (!found.containsKey(PIPELINE)) {
      throw new SinkStop(
          "%s holds a Delta table that this pipeline did not make, so %s cannot be written there. Move that table away, or set \"lake\" or its \"location\" to another place."
              .formatted(location, title));
    }
    if (!pipeline.equals(found.get(PIPELINE))) {
      throw new SinkStop(
          ("%s at %s was made from other topics than these: the state folder is gone or new, or another pipeline uses this lake."
                  + " Going on would double its rows. Restore the state folder (or the Kafka cluster) that it was made with, or else %s.")
              .formatted(title, location, RESET));
    }
    int stored = Integer.parseInt(found.getOrDefault(GENERATION, "0"));
    if (stored > generation) {
      throw new SinkStop(
          "%s has been replayed since this sink started, or the state is an older copy than the lake. Start it again with the current pipeline file and state."
              .formatted(title));
    }
    if (stored == generation) {
      checkTopic(found.get(TOPIC_ID));
    }
    return stored < generation;
  }

  public void checkTopic(@Nullable String foundId) {
    if (!topicId.equals(foundId)) {
      throw lost(
          "Topic %s has been deleted or re-created since %s was written".formatted(topic(), title));
    }
  }

  public void checkOffsets(
      Map<TopicPartition, Long> next,
      Map<TopicPartition, Long> starts,
      Map<TopicPartition, Long> ends) {
    next.forEach(
        (partition, offset) -> {
          long start = requireNonNull(starts.get(partition));
          long end = requireNonNull(ends.get(partition));
          if (offset < start || offset > end) {
            throw lost(
                "%s needs partition %d of topic %s from offset %d, but the topic has only offsets %d to %d"
                    .formatted(title, partition.partition(), topic(), offset, start, end));
          }
        });
  }

  private SinkStop lost(String what) {
    String replay =
        table.layer() == Layer.META
            ? ""
            : "\"medallion replay --table %s\" rebuilds it, or ".formatted(replayedWith);
    return new SinkStop(what + ", so going on could lose or double rows. " + replay + RESET + ".");
  }
}
