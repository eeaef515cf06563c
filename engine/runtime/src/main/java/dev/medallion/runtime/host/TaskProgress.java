package dev.medallion.runtime.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.progress.internal.ProgressPort;
import dev.medallion.runtime.progress.internal.ScanReport;
import dev.medallion.runtime.progress.internal.ScanTracker;
import dev.medallion.runtime.progress.internal.Upstream;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.TablePlan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * One task's part in passing on whole scans. It follows the reports of the tasks that write its
 * inputs, and reports in turn where those scans end in its own output. For one thread.
 */
final class TaskProgress {
  private static final byte[] STATE_KEY = "scans".getBytes(UTF_8);

  private final TableSetting setting;
  private final TaskPort port;
  private final ProgressPort progress;
  private final State state;
  private final ToLongFunction<TopicPartition> position;
  private final Set<String> sources;
  private final ScanTracker tracker;

  /** The partitions that this task writes, by the key under which it reports them. */
  private final Map<String, List<TopicPartition>> outputs = new LinkedHashMap<>();

  /** The offset after the last row from each writer. */
  private final Map<String, Long> rowsEnds = new HashMap<>();

  private @Nullable ScanReport stored;
  private WholeScans reported = WholeScans.UNKNOWN;

  /** Whether it has read nothing since it reported exact scans. Each start reports anew. */
  private boolean unchanged;

  TaskProgress(
      TableSetting setting,
      List<TablePlan.Stage> group,
      TaskPort port,
      ProgressPort progress,
      State state,
      ToLongFunction<TopicPartition> position) {
    this.setting = setting;
    this.port = port;
    this.progress = progress;
    this.state = state;
    this.position = position;
    List<Upstream> upstreams = upstreams(group);
    this.sources = sourcesOf(upstreams);
    findOutputs(group);
    byte[] value = state.get(STATE_KEY);
    if (value != null) {
      stored = ScanReport.decode(value);
      reported = stored.scans();
      rowsEnds.putAll(stored.offsets());
    }
    for (Upstream upstream : upstreams) {
      if (upstream.partition() != null) {
        rowsEnds.putIfAbsent(upstream.writer(), position.applyAsLong(upstream.partition()));
      }
    }
    this.tracker = new ScanTracker(progress.log(), upstreams, progress.onReport());
  }

  /** The Kafka key of a task's messages. Many tasks write to one partition of a message topic. */
  static String sender(String stage, int task) {
    return stage + "/" + task;
  }

  /** Notes the last of a run of records. {@code sender} is null for a table's rows. */
  void read(String topic, byte @Nullable [] sender, long offset) {
    unchanged = false;
    String writer =
        sender == null
            ? ScanReport.nameOf(new TopicPartition(topic, port.task()))
            : setting.topic() + "/" + new String(sender, UTF_8);
    rowsEnds.replace(writer, offset + 1);
  }

  /** The scans that the next commit is to report, if there is anything new to say. */
  Optional<WholeScans> due() {
    WholeScans now = tracker.at(position, from -> requireNonNull(rowsEnds.get(from.writer())));
    // After a start, the reports that the task had reached before may not have been read yet.
    boolean behind =
        sources.stream().anyMatch(source -> now.of(source).compareTo(reported.of(source)) < 0);
    boolean news = !now.bySource().equals(reported.bySource()) || (now.exact() && !unchanged);
    return news && !behind ? Optional.of(now) : Optional.empty();
  }

  /** Call it when all rows of the transaction have been sent. */
  void report(WholeScans scans) {
    Map<TopicPartition, Long> ends =
        progress.outputEnds().apply(outputs.values().stream().flatMap(List::stream).toList());
    outputs.forEach(
        (writer, partitions) -> {
          Map<String, Long> offsets = new HashMap<>();
          partitions.forEach(each -> offsets.put(ScanReport.nameOf(each), ends.get(each)));
          byte[] report = new ScanReport(scans, offsets).encode();
          port.send(setting.topics().progress(), 0, writer.getBytes(UTF_8), report);
        });
    reported = scans;
    unchanged = scans.exact();
  }

  void store() {
    ScanReport now = new ScanReport(reported, rowsEnds);
    if (!now.equals(stored)) {
      state.put(STATE_KEY, now.encode());
      stored = now;
    }
  }

  void close() {
    tracker.close();
  }

  /** The writers of the tables that it reads, and every task of every earlier stage. */
  private List<Upstream> upstreams(List<TablePlan.Stage> group) {
    List<Upstream> found = new ArrayList<>(tablesRead(group));
    TablePlan.Stage first = group.get(0);
    TopicPartition messages =
        first.receives()
            ? new TopicPartition(setting.messageTopic(first.name()), port.task())
            : null;
    Set<String> sourcesSoFar = new HashSet<>();
    for (List<TablePlan.Stage> earlier : setting.groups().subList(0, indexOf(group))) {
      sourcesSoFar.addAll(sourcesOf(tablesRead(earlier)));
      for (int task = 0; task < setting.tasks(earlier); task++) {
        found.add(new Upstream(writerName(earlier, task), Set.copyOf(sourcesSoFar), messages));
      }
    }
    return found;
  }

  /**
   * Task 3 gets no rows from a table of one partition. It follows that partition's reports all the
   * same, so that the tasks of a stage come to report the same scans.
   */
  private List<Upstream> tablesRead(List<TablePlan.Stage> group) {
    List<TopicPartition> inputs = setting.inputs(group);
    List<Upstream> found = new ArrayList<>();
    for (TableName table : group.stream().flatMap(stage -> stage.reads().stream()).toList()) {
      TopicPartition own = new TopicPartition(setting.topicOf(table), port.task());
      Set<String> sources = setting.topics().sources(table);
      found.add(
          inputs.contains(own)
              ? new Upstream(ScanReport.nameOf(own), sources, own)
              : new Upstream(ScanReport.nameOf(new TopicPartition(own.topic(), 0)), sources, null));
    }
    return found;
  }

  private void findOutputs(List<TablePlan.Stage> group) {
    List<List<TablePlan.Stage>> groups = setting.groups();
    if (indexOf(group) < groups.size() - 1) {
      outputs.put(
          writerName(group, port.task()),
          groups.stream()
              .skip(indexOf(group) + 1L)
              .map(later -> later.get(0))
              .filter(TablePlan.Stage::receives)
              .flatMap(stage -> setting.messagePartitions(stage.name()).stream())
              .toList());
      return;
    }
    Stream<TableName> changes =
        progress.pipeline().tables(ChangesTable.class).stream()
            .filter(table -> table.of().equals(setting.table()))
            .map(ChangesTable::name);
    // A table that kept its old rows can have more partitions than tasks.
    Stream.concat(Stream.of(setting.table()), changes)
        .flatMap(table -> setting.topics().partitions(table).stream())
        .filter(partition -> partition.partition() % setting.tasks(group) == port.task())
        .forEach(partition -> outputs.put(ScanReport.nameOf(partition), List.of(partition)));
  }

  private int indexOf(List<TablePlan.Stage> group) {
    return setting.groups().indexOf(group);
  }

  private String writerName(List<TablePlan.Stage> group, int task) {
    return setting.topic() + "/" + sender(group.get(0).name(), task);
  }

  private static Set<String> sourcesOf(List<Upstream> upstreams) {
    Set<String> sources = new HashSet<>();
    upstreams.forEach(upstream -> sources.addAll(upstream.sources()));
    return sources;
  }
}
