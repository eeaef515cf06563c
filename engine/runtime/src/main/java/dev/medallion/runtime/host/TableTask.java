package dev.medallion.runtime.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.meta.MetaRecords;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.FormatVersion;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** One task of a table: it feeds each record to the stages that read it. For one thread. */
public final class TableTask {
  private static final FormatVersion FORMAT = new FormatVersion("state store", 2);

  /** The host's own part of the state. Each stage's part has the stage's name. */
  private static final String OWN = "";

  private static final byte[] VERSION = "version".getBytes(UTF_8);
  private static final byte[] NO_VALUE = {};

  private record Reader(@Nullable TableName table, GuardedStep step) {}

  /** A topic's readers, and how far they are. */
  private static final class Input {
    final List<Reader> readers = new ArrayList<>(1);
    long next;
    long stored;
  }

  private final TaskPort port;
  private final TableSetting setting;
  private final MetaRecords records;
  private final Audit audit;
  private final State own;
  private final Map<String, GuardedStep> steps = new LinkedHashMap<>();
  private final Map<String, Input> inputs = new HashMap<>();

  public TableTask(TableSetting setting, List<TablePlan.Stage> group, TaskPort port) {
    this.port = port;
    this.setting = setting;
    this.records =
        new MetaRecords(setting.topics(), setting.schemas(), setting.secrets(), setting.clock());
    this.audit =
        new Audit(setting.table(), records, this::send, setting.notices(), setting.meters());
    this.own = new PrefixedState(port.state(), OWN);
    for (TablePlan.Stage stage : group) {
      StepContext context =
          new StageContext(
              setting, port, stage.name(), audit, name -> requireNonNull(steps.get(name), name));
      GuardedStep step =
          new GuardedStep(
              () -> stage.step().apply(context),
              new PrefixedState(own, "held " + stage.name()),
              audit,
              this::stopped);
      steps.put(stage.name(), step);
      for (TableName table : new LinkedHashSet<>(stage.reads())) {
        input(setting.topicOf(table)).readers.add(new Reader(table, step));
      }
      if (stage.receives() && !setting.isFused()) {
        input(setting.messageTopic(stage.name())).readers.add(new Reader(null, step));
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
    List<GuardedStep> lastFirst = new ArrayList<>(steps.values());
    Collections.reverse(lastFirst);
    lastFirst.forEach(GuardedStep::start);
  }

  public void process(String topic, long offset, byte @Nullable [] value) {
    Input input = requireNonNull(inputs.get(topic));
    // A broker forgets the offsets of a group that is idle for long, and then sends all again.
    if (offset < input.next) {
      return;
    }
    input.next = offset + 1;
    for (int i = 0; i < input.readers.size(); i++) {
      Reader reader = input.readers.get(i);
      reader.step().offer(reader.table(), value == null ? NO_VALUE : value);
    }
  }

  /**
   * No row lies between the last one processed and this offset. Retention may delete the
   * transaction markers there, and that must not look like a loss.
   */
  void passed(String topic, long offset) {
    Input input = requireNonNull(inputs.get(topic));
    input.next = Math.max(input.next, offset);
  }

  /** Must run before every commit. */
  public void flush() {
    steps.values().forEach(GuardedStep::flush);
    audit.flush();
    inputs.forEach(
        (topic, input) -> {
          if (input.next != input.stored) {
            own.put(StoredPosition.key(topic), StoredPosition.encode(input.next));
            input.stored = input.next;
          }
        });
  }

  public void close() {
    steps.values().forEach(GuardedStep::close);
  }

  private Input input(String topic) {
    return inputs.computeIfAbsent(topic, unused -> new Input());
  }

  private void stopped(String reason) {
    send(records.event(Notices.Level.ERROR, setting.table(), reason));
    port.stopped(reason);
  }

  private void send(ProducerRecord<byte[], byte[]> record) {
    port.send(record.topic(), 0, record.key(), record.value());
  }

  /** The key of an input's {@link StoredPosition} in the store, and so in its changelog. */
  static byte[] storeKeyOfPosition(String topic) {
    return PrefixedState.wholeKey(OWN, StoredPosition.key(topic));
  }
}
