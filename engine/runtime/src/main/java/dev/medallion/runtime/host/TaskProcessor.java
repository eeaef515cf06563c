package dev.medallion.runtime.host;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.internal.OversizedRecord;
import dev.medallion.runtime.progress.internal.ProgressLog;
import dev.medallion.runtime.progress.internal.ProgressPort;
import dev.medallion.runtime.progress.internal.ScanReport;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.TablePlan;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Runs a {@link TableTask} as a Kafka Streams processor. */
@SuppressWarnings("NullAway.Init") // Streams calls init before anything else.
final class TaskProcessor implements Processor<byte[], byte[], Void, Void>, TaskPort {
  /** For all tasks of a stage together. */
  private static final long UNSENT_BYTES = 32 << 20;

  /** What the producer and Streams keep for a record, beside its bytes, until the broker has it. */
  private static final int RECORD_OVERHEAD = 320;

  /** What the tasks of an application need to follow and report whole scans. */
  record Scans(Pipeline pipeline, Cluster cluster, ProgressLog log) {}

  private final MemoryBudget.Allowance unsent;
  private final TableSetting setting;
  private final List<TablePlan.Stage> group;
  private final Activity activity;
  private final RecordSizes sizes;
  private final String changelog;
  private final @Nullable Scans scans;
  private final Map<TopicPartition, Long> outputEnds = new HashMap<>();
  private ProcessorContext<Void, Void> context;
  private ThreadActivity thread;
  private CommitHook hook;
  private State state;
  private Cancellable startTimer;
  private @Nullable TableTask task;
  private @Nullable String stopReason;
  private int number;
  private boolean uncommitted;
  private long timestamp;

  TaskProcessor(
      TableSetting setting, List<TablePlan.Stage> group, Activity activity, @Nullable Scans scans) {
    this.setting = setting;
    this.group = group;
    this.activity = activity;
    this.scans = scans;
    this.unsent = MemoryBudget.PROCESS.allow(UNSENT_BYTES / setting.tasks(group));
    this.sizes = new RecordSizes(setting);
    this.changelog = TableTopology.changelog(setting, group).name();
  }

  static String hookName(String store) {
    return store + "-commits";
  }

  @Override
  public void init(ProcessorContext<Void, Void> context) {
    this.context = context;
    thread = activity.ofThisThread();
    String store = setting.storeName(group);
    number = context.taskId().partition();
    RocksStore local = context.getStateStore(store);
    local.followTransaction(thread::isInTransaction);
    state = new StoreState(local, this::log);
    hook = context.getStateStore(hookName(store));
    hook.beforeCommit(this::beforeCommit);
    activity.starting(this);
    // Nothing may be sent during init. The timer must not outlive the start, because each tick
    // makes Streams commit.
    startTimer =
        context.schedule(Duration.ofMillis(1), PunctuationType.WALL_CLOCK_TIME, now -> started());
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    TableTask running = task == null ? started() : task;
    markUncommitted();
    RecordMetadata source = context.recordMetadata().orElseThrow();
    Bundle bundle = Bundle.in(record.headers());
    if (bundle == null || !bundle.records().isEmpty()) {
      timestamp = record.timestamp();
    }
    thread.processed(bundle == null ? 0 : bundle.bytes());
    if (bundle == null) {
      process(running, source.topic(), source.offset(), record.key(), record.value());
      return;
    }
    for (ConsumerRecord<byte[], byte[]> each : bundle.records()) {
      process(running, each.topic(), each.offset(), each.key(), each.value());
    }
    running.passed(source.topic(), bundle.end());
  }

  @Override
  public void close() {
    waiting(null);
    settle();
    unsent.clear();
    outputEnds.clear();
    uncommitted = false;
    if (task != null) {
      task.close();
      task = null;
    }
  }

  @Override
  public int task() {
    return number;
  }

  @Override
  public State state() {
    return state;
  }

  @Override
  public Path folder() {
    return context.stateDir().toPath();
  }

  @Override
  public void send(String topic, int partition, byte @Nullable [] key, byte[] value) {
    long bytes = (long) value.length + (key == null ? 0 : key.length);
    sizes.checkSent(topic, bytes);
    beforeSending(bytes);
    hook.send(topic, partition, key, value, timestamp);
  }

  @Override
  public Duration transactionTimeout() {
    return CommitTimes.transactionTimeout(context.appConfigs());
  }

  @Override
  public void stopped(String reason) {
    stopReason = reason;
  }

  @Override
  public void waiting(@Nullable String reason) {
    activity.waiting(this, reason, this::wake);
  }

  /**
   * At and below a view, rows come and go within a scan. Elsewhere only a later scan takes one
   * back.
   */
  @Override
  public boolean isWaitLasting() {
    return scans == null
        || activity.isConfirmed(this)
        || !scans.pipeline().atOrBelowViews().contains(setting.table());
  }

  @Override
  public boolean isFirstToStop(String reason) {
    return activity.isNewStop(reason);
  }

  @Override
  public Optional<ProgressPort> progress() {
    return Optional.ofNullable(scans)
        .map(
            shared ->
                new ProgressPort(
                    shared.pipeline(),
                    shared.log(),
                    this::wake,
                    partitions -> outputEnds(shared.cluster(), partitions)));
  }

  /** All its inputs if it must be called and committed without a new record, else none. */
  private List<TopicPartition> inputsToWake() {
    TableTask running = task;
    List<TopicPartition> inputs =
        setting.inputs(group).stream().filter(input -> input.partition() == number).toList();
    return running != null
            && (running.hasScansToReport()
                || running.hasStopToLog()
                || inputs.stream().map(TopicPartition::topic).anyMatch(running::mayLackMarkers))
        ? inputs
        : List.of();
  }

  /** The broker is asked, once, about a partition that has got no row since the task started. */
  private Map<TopicPartition, Long> outputEnds(Cluster cluster, List<TopicPartition> partitions) {
    awaitSent();
    hook.lastOffsets()
        .forEach((sentTo, last) -> outputEnds.put(sentTo, ScanReport.offsetAfter(last)));
    List<TopicPartition> unknown =
        partitions.stream().filter(each -> !outputEnds.containsKey(each)).toList();
    if (!unknown.isEmpty()) {
      outputEnds.putAll(cluster.ends(unknown));
    }
    return outputEnds;
  }

  private void process(
      TableTask running,
      String topic,
      long offset,
      byte @Nullable [] key,
      byte @Nullable [] value) {
    try {
      running.process(topic, offset, key, value);
    } catch (OversizedRecord e) {
      throw sizes.trace(e, topic, offset, value);
    }
  }

  private TableTask started() {
    startTimer.cancel();
    markUncommitted();
    timestamp = context.currentSystemTimeMs();
    stopReason = null;
    TableTask made = new TableTask(setting, group, this);
    task = made;
    made.start();
    return made;
  }

  /** An entry of the state is also sent, to its changelog. */
  private void log(byte[] key, byte @Nullable [] value) {
    long bytes = (long) key.length + (value == null ? 0 : value.length);
    sizes.checkStored(bytes);
    beforeSending(bytes);
    hook.send(changelog, number, key, value, timestamp);
  }

  /**
   * Each table has a producer whose buffer has room for the largest record. A broker that is slow
   * would let them all fill, so a task waits for it when the budget says so.
   */
  private void beforeSending(long bytes) {
    if (unsent.isFull()) {
      awaitSent();
    }
    unsent.add(bytes + RECORD_OVERHEAD);
    thread.sendsFor(context.taskId());
  }

  private void awaitSent() {
    hook.awaitSent();
    unsent.clear();
  }

  private void markUncommitted() {
    if (!uncommitted) {
      uncommitted = true;
      thread.uncommitted(this, context::commit);
    }
  }

  private void beforeCommit() {
    if (uncommitted && task != null) {
      long start = System.nanoTime();
      task.flush();
      awaitSent();
      setting.meters().add(setting.table(), Meters.STREAM_COMMIT_NANOS, System.nanoTime() - start);
      if (stopReason != null) {
        activity.stopped(stopReason);
      }
      uncommitted = false;
      settle();
    }
  }

  private void settle() {
    activity.settled(this);
    // Streams also closes a task that it has not initialized.
    if (thread != null) {
      thread.settled(this);
    }
  }

  /** From any thread: has the task called and committed, if it has something to report or log. */
  private void wake() {
    thread.reportArrived(this, this::inputsToWake);
  }
}
