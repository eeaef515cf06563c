package dev.medallion.runtime.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.meta.MetaRecords;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.FormatVersion;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** One task of a table: it feeds each record to the stages that read it. For one thread. */
public final class TableTask {
  private static final FormatVersion FORMAT = new FormatVersion("state store", 3);

  /** The host's own part of the state. Each stage's part has the stage's name. */
  private static final String OWN = "";

  private static final byte[] VERSION = "version".getBytes(UTF_8);
  private static final byte[] NO_VALUE = {};
  private static final long NONE = -1;

  private record Reader(@Nullable TableName table, GuardedStep step) {}

  /** A topic's readers, and how far they are. */
  private static final class Input {
    final List<Reader> readers = new ArrayList<>(1);
    boolean carriesMessages;
    long next;
    long stored;

    /**
     * A stored position may lie before the markers that follow the last row, as version 1 of the
     * state left it. So it is in doubt until the consumer has been asked once.
     */
    boolean mayLackMarkers = true;

    /** The last record that {@link TaskProgress} has not heard of yet, and who sent it. */
    long lastRead = NONE;

    byte @Nullable [] sender;
  }

  private final TaskPort port;
  private final TableSetting setting;
  private final MetaRecords records;
  private final Audit audit;
  private final State own;
  private final Map<String, GuardedStep> steps = new LinkedHashMap<>();
  private final List<StageContext> contexts = new ArrayList<>();
  private final Map<GuardedStep, StopLog> stopLogs = new LinkedHashMap<>();
  private final Map<String, Input> inputs = new HashMap<>();
  private final List<TablePlan.Stage> group;
  private @Nullable TaskProgress progress;
  private Optional<String> waitReason = Optional.empty();

  public TableTask(TableSetting setting, List<TablePlan.Stage> group, TaskPort port) {
    this.port = port;
    this.setting = setting;
    this.group = group;
    this.records =
        new MetaRecords(setting.topics(), setting.schemas(), setting.secrets(), setting.clock());
    this.audit =
        new Audit(setting.table(), records, this::send, setting.notices(), setting.meters());
    this.own = new PrefixedState(port.state(), OWN);
    for (TablePlan.Stage stage : group) {
      StageContext context =
          new StageContext(
              setting, port, stage.name(), audit, name -> requireNonNull(steps.get(name), name));
      GuardedStep step =
          new GuardedStep(
              () -> stage.step().apply(context),
              new HeldRecords(own, stage, setting.topics().catalog(), audit),
              audit,
              stop -> port.stopped(requireNonNull(stop.getMessage())));
      steps.put(stage.name(), step);
      contexts.add(context);
      stopLogs.put(step, new StopLog(own, stage.name(), audit));
      for (TableName table : new LinkedHashSet<>(stage.reads())) {
        input(setting.topicOf(table)).readers.add(new Reader(table, step));
      }
      if (stage.receives() && !setting.isFused()) {
        Input messages = input(setting.messageTopic(stage.name()));
        messages.carriesMessages = true;
        messages.readers.add(new Reader(null, step));
      }
    }
  }

  /** Starts the last stage first, since an earlier one may send to it as it starts. */
  public void start() {
    byte[] version = own.get(VERSION);
    int found = version == null ? 0 : version[0];
    FORMAT.check(found);
    if (found < FORMAT.current()) {
      own.put(VERSION, new byte[] {(byte) FORMAT.current()});
    }
    inputs.forEach(
        (topic, input) -> {
          input.stored = StoredPosition.decode(own.get(StoredPosition.key(topic))).next();
          input.next = input.stored;
        });
    progress =
        port.progress()
            .map(
                link ->
                    new TaskProgress(
                        setting, group, port, link, own, each -> input(each.topic()).next))
            .orElse(null);
    stopLogs.values().forEach(StopLog::open);
    List<GuardedStep> lastFirst = new ArrayList<>(steps.values());
    Collections.reverse(lastFirst);
    lastFirst.forEach(GuardedStep::start);
  }

  public void process(String topic, long offset, byte @Nullable [] value) {
    process(topic, offset, null, value);
  }

  /** The key of messages between stages names their sender. */
  public void process(String topic, long offset, byte @Nullable [] key, byte @Nullable [] value) {
    Input input = requireNonNull(inputs.get(topic));
    // A broker forgets the offsets of a group that is idle for long, and then sends all again.
    if (offset < input.next) {
      return;
    }
    input.next = offset + 1;
    if (input.carriesMessages && !Arrays.equals(key, input.sender)) {
      noteRead(topic, input);
      input.sender = key;
    }
    input.lastRead = offset;
    byte[] record = value == null ? NO_VALUE : value;
    for (int i = 0; i < input.readers.size(); i++) {
      Reader reader = input.readers.get(i);
      if (input.carriesMessages) {
        MessageBatches.unpack(key, record).forEach(message -> reader.step().offer(null, message));
      } else {
        reader.step().offer(reader.table(), record);
      }
    }
  }

  /**
   * No row lies between the last one processed and this offset. Retention may delete the
   * transaction markers there, and that must not look like a loss.
   */
  void passed(String topic, long offset) {
    Input input = requireNonNull(inputs.get(topic));
    input.next = Math.max(input.next, offset);
    input.mayLackMarkers = false;
  }

  /**
   * Whether it should be flushed and committed though no record has come: a scan had no rows for
   * it, or the report of a scan came after them.
   */
  public boolean hasScansToReport() {
    return dueScans().isPresent();
  }

  /** Whether a report can lie beyond its position in this topic though no row does. */
  boolean mayLackMarkers(String topic) {
    return input(topic).mayLackMarkers;
  }

  /** Must run before every commit. */
  public void flush() {
    Optional<WholeScans> ended = dueScans();
    // A step hears of the scans once the steps before it have flushed theirs to it.
    for (GuardedStep step : steps.values()) {
      if (!holdsRecords()) {
        ended.ifPresent(step::scansEnded);
      }
      step.flush();
    }
    contexts.forEach(StageContext::flush);
    reportWaiting();
    stopLogs.forEach(this::logStop);
    audit.flush();
    if (progress != null) {
      if (!holdsRecords()) {
        ended.ifPresent(progress::report);
      }
      progress.store();
    }
    inputs.forEach(
        (topic, input) -> {
          if (input.next != input.stored) {
            own.put(StoredPosition.key(topic), StoredPosition.encode(input.next));
            input.stored = input.next;
          }
        });
  }

  public void close() {
    if (progress != null) {
      progress.close();
    }
    steps.values().forEach(GuardedStep::close);
    contexts.forEach(StageContext::close);
  }

  /** A task that holds records has not finished their scan, whatever its position is. */
  private Optional<WholeScans> dueScans() {
    inputs.forEach(this::noteRead);
    return progress == null || holdsRecords() ? Optional.empty() : progress.due();
  }

  private void noteRead(String topic, Input input) {
    if (progress != null && input.lastRead != NONE) {
      progress.read(topic, MessageBatches.senderOf(input.sender), input.lastRead);
      input.lastRead = NONE;
    }
  }

  private Input input(String topic) {
    return inputs.computeIfAbsent(topic, unused -> new Input());
  }

  private boolean holdsRecords() {
    return steps.values().stream().anyMatch(GuardedStep::holdsRecords);
  }

  /** Once for each commit, since a correction can end a great many short waits. */
  private void reportWaiting() {
    Optional<String> now =
        steps.values().stream().flatMap(step -> step.waitReason().stream()).findFirst();
    if (!now.equals(waitReason)) {
      waitReason = now;

      port.waiting(now.orElse(null));
    }
  }

  /** Whether it should be flushed and committed though no record has come, to log a stop. */
  boolean hasStopToLog() {
    return stopLogs.entrySet().stream()
        .anyMatch(
            each -> {
              TableStop stop = stopToLog(each.getKey(), each.getValue());
              return stop != null && !each.getValue().has(stop);
            });
  }

  private void logStop(GuardedStep step, StopLog log) {
    TableStop stop = stopToLog(step, log);
    if (log.set(stop)) {
      String reason = requireNonNull(requireNonNull(stop).getMessage());
      if (step.waitReason().isPresent() || port.isFirstToStop(reason)) {
        send(records.event(stop.level(), setting.table(), reason));
      }
    }
  }

  private @Nullable TableStop stopToLog(GuardedStep step, StopLog log) {
    TableStop stop = step.cause();
    return stop != null && (log.has(stop) || step.waitReason().isEmpty() || port.isWaitLasting())
        ? stop
        : null;
  }

  private void send(ProducerRecord<byte[], byte[]> record) {
    port.send(record.topic(), 0, record.key(), record.value());
  }

  /** The key of an input's {@link StoredPosition} in the store, and so in its changelog. */
  static byte[] storeKeyOfPosition(String topic) {
    return PrefixedState.wholeKey(OWN, StoredPosition.key(topic));
  }
}
