package dev.medallion.runtime.host;

import dev.medallion.pipeline.Secrets;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.internal.registry.TableSchemas;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.registry.RowSchemas;
import java.time.Clock;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;

/** A plan, with everything that its tasks share. */
public record TableSetting(
    TablePlan plan,
    Topics topics,
    RowSchemas schemas,
    Secrets secrets,
    Notices notices,
    Meters meters,
    Clock clock) {

  public TableSetting {
    plan = plan.settled(new TableSchemas(plan.table(), topics, schemas));
  }

  public static TableSetting of(TablePlan plan, Deployment deployment) {
    return new TableSetting(
        plan,
        deployment.topics(),
        deployment.schemas(),
        deployment.pipeline().secrets(),
        deployment.notices(),
        deployment.meters(),
        deployment.clock());
  }

  public TableName table() {
    return plan.table();
  }

  /** The table's topic, and the id of its application. */
  public String topic() {
    return topics.of(table());
  }

  /** The stages that share a task, in the order that rows pass them. */
  public List<List<TablePlan.Stage>> groups() {
    return isFused() ? List.of(plan.stages()) : plan.stages().stream().map(List::of).toList();
  }

  /** Every partition that a group reads. Task n reads those numbered n. */
  public List<TopicPartition> inputs(List<TablePlan.Stage> group) {
    Set<TopicPartition> inputs = new LinkedHashSet<>();
    for (TablePlan.Stage stage : group) {
      for (TableName read : stage.reads()) {
        int count = read.equals(table()) ? 1 : topics.partitions(read).size();
        inputs.addAll(Topics.partitions(topicOf(read), count));
      }
      if (stage.receives() && !isFused()) {
        inputs.addAll(messagePartitions(stage.name()));
      }
    }
    return List.copyOf(inputs);
  }

  public int tasks(List<TablePlan.Stage> group) {
    return inputs(group).stream().mapToInt(TopicPartition::partition).max().orElse(0) + 1;
  }

  /** The topic that carries messages to a stage, when there are several tasks. */
  String messageTopic(String stage) {
    return topic() + "-to-" + stage;
  }

  /** One for each task that gets a stage's messages. */
  List<TopicPartition> messagePartitions(String stage) {
    boolean gathers =
        plan.stages().stream().anyMatch(each -> each.name().equals(stage) && each.gathers());
    return Topics.partitions(messageTopic(stage), gathers ? 1 : partitionCount());
  }

  boolean isMessageTopic(String name) {
    return name.startsWith(messageTopic(""));
  }

  String topicOf(TableName read) {
    return read.equals(table()) ? topics.raw(read) : topics.of(read);
  }

  String storeName(List<TablePlan.Stage> group) {
    return isFused() ? "state" : group.get(0).name();
  }

  int partitionCount() {
    return topics.partitionCount(table());
  }

  /** With one partition, all stages run in one task and call each other directly. */
  boolean isFused() {
    return partitionCount() == 1;
  }
}
