package dev.medallion.runtime.host;

import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.kafka.TopicSettings;
import dev.medallion.runtime.kafka.TopicSpec;
import dev.medallion.runtime.stream.TablePlan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.Topology;
import org.jspecify.annotations.Nullable;

/** A table's plan as a topology: a source, a processor and a store for each group of stages. */
public final class TableTopology {
  private TableTopology() {}

  /** For a test driver: its tasks know nothing of whole scans. */
  public static Topology of(TableSetting setting, Activity activity) {
    return of(setting, activity, null);
  }

  static Topology of(TableSetting setting, Activity activity, TaskProcessor.@Nullable Scans scans) {
    Topology topology = new Topology();
    Map<String, String> sources = new HashMap<>();
    for (List<TablePlan.Stage> group : setting.groups()) {
      String store = setting.storeName(group);
      Set<String> parents = new LinkedHashSet<>();
      for (TopicPartition input : setting.inputs(group)) {
        parents.add(sources.computeIfAbsent(input.topic(), topic -> addSource(topology, topic)));
      }
      String processor = "run-" + store;
      topology.addProcessor(
          processor,
          () -> new TaskProcessor(setting, group, activity, scans),
          parents.toArray(String[]::new));
      topology.addStateStore(PlainStoreBuilder.state(store), processor);
      topology.addStateStore(PlainStoreBuilder.hook(TaskProcessor.hookName(store)), processor);
    }
    return topology;
  }

  /** Streams would make the changelogs too, but only after a first try at joining the group. */
  static void provision(List<TableSetting> tables, Deployment deployment) {
    List<TopicSpec> topics = new ArrayList<>();
    for (TableSetting setting : tables) {
      topics.addAll(messageTopics(setting));
      setting.groups().forEach(group -> topics.add(changelog(setting, group)));
    }
    deployment.cluster().create(topics);
    new TopicSettings(deployment.cluster(), topics)
        .update(warning -> deployment.notices().tell(Notices.Level.WARN, warning));
  }

  /** The topics that carry messages between stages. Each is emptied as it is read. */
  private static List<TopicSpec> messageTopics(TableSetting setting) {
    return setting.plan().stages().stream()
        .filter(stage -> stage.receives() && !setting.isFused())
        .map(
            stage ->
                TopicSpec.log(
                    setting.messageTopic(stage.name()),
                    setting.messagePartitions(stage.name()).size(),
                    null))
        .toList();
  }

  static TopicSpec changelog(TableSetting setting, List<TablePlan.Stage> group) {
    String name = setting.topic() + "-" + setting.storeName(group) + "-changelog";
    return TopicSpec.compacted(name, setting.tasks(group));
  }

  private static String addSource(Topology topology, String topic) {
    String name = "read-" + topic;
    topology.addSource(name, new ByteArrayDeserializer(), new ByteArrayDeserializer(), topic);
    return name;
  }
}
