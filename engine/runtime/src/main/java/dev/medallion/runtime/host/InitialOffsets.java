package dev.medallion.runtime.host;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.KafkaFailure;
import dev.medallion.runtime.kafka.TopicTails;
import dev.medallion.runtime.stream.TablePlan;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnknownMemberIdException;

/**
 * Gives a table's consumer group an offset for each input that has none: one that is new, or all of
 * them once the broker has forgotten an idle group, by default after 7 days. The consumer never
 * picks an offset for itself, since it would skip what is gone without a word.
 *
 * <p>An offset that retention has overtaken counts as none. A forgotten group may have been set to
 * 0 and have stopped before it was back where the table's state is.
 */
record InitialOffsets(TableSetting setting, Cluster cluster) {
  private static final long NONE = -1;

  void fillIn(Map<TopicPartition, Long> committed) {
    Map<TopicPartition, OffsetAndMetadata> starts = new HashMap<>();
    for (List<TablePlan.Stage> group : setting.groups()) {
      cluster
          .starts(setting.inputs(group))
          .forEach(
              (input, logStart) -> {
                if (committed.getOrDefault(input, NONE) < logStart) {
                  starts.merge(
                      input,
                      new OffsetAndMetadata(startOf(group, input, logStart)),
                      (one, other) -> one.offset() <= other.offset() ? one : other);
                }
              });
    }
    if (!starts.isEmpty()) {
      commit(starts);
    }
  }

  /**
   * A task skips what it has read before, so a whole topic may be read from its start. So may the
   * messages between stages, which are deleted only once read. Where retention has deleted rows,
   * only the task's state can tell whether it had read them.
   */
  private long startOf(List<TablePlan.Stage> group, TopicPartition input, long logStart) {
    if (logStart == 0 || setting.isMessageTopic(input.topic())) {
      return logStart;
    }
    TopicPartition changelog =
        new TopicPartition(TableTopology.changelog(setting, group).name(), input.partition());
    // Each commit ends with its positions, so they are near the changelog's end.
    try (TopicTails tails = new TopicTails(cluster)) {
      return tails
          .lastValue(changelog, TableTask.storeKeyOfPosition(input.topic()))
          .map(StoredPosition::decode)
          .orElse(StoredPosition.START)
          .resumeAt(logStart);
    }
  }

  private void commit(Map<TopicPartition, OffsetAndMetadata> starts) {
    try {
      cluster.await(
          "start " + setting.topic(),
          starts.keySet().stream().map(TopicPartition::topic).distinct().toList(),
          () -> cluster.admin().alterConsumerGroupOffsets(setting.topic(), starts).all());
    } catch (KafkaFailure e) {
      // The group has members, so another copy has done this.
      if (!(e.getCause() instanceof UnknownMemberIdException)) {
        throw e;
      }
    }
  }
}
