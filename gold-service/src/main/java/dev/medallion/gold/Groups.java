package dev.medallion.gold;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.Keys;
import dev.medallion.schemas.wire.SortedKeys;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The last stage of a table of groups: merges shares into the groups that this task owns. */
final class Groups implements Step {
  private static final int MEMORY_BYTES = 32 << 20;

  private final Layout layout;
  private final StepContext context;
  private final State state;
  private final Plans plans;
  private final Keys keys;
  private final Closing closing;
  private final Map<MapKey, Group> changed = new LinkedHashMap<>();
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(MEMORY_BYTES);
  private final AvroInput in = new AvroInput();
  private final AvroOutput out = new AvroOutput();
  private @Nullable Measures measures;
  private boolean typesChanged;

  Groups(Layout layout, StepContext context) {
    this.layout = layout;
    this.context = context;
    this.state = context.state();
    this.plans = new Plans(layout, context);
    this.keys = new Keys(layout.zone());
    this.closing = new Closing(state, layout.readers());
  }

  @Override
  public void start() {
    Stored.open(state);
    Stored.scan(
        state,
        SortedKeys.key(Stored.SCHEMA),
        (key, unused) -> {
          learn(SortedKeys.fromSortable(key, 1), SortedKeys.fromSortable(key, 1 + Long.BYTES));
          return true;
        });
  }

  @Override
  public void receive(byte[] message) {
    Message kind = Message.begin(in, message);
    switch (kind) {
      case SHARE -> merge();
      case PASSED -> closing.passed(in.readLong(), in.readLong());
      case SCHEMA -> {
        long label = in.readLong();
        long schema = in.readLong();
        learn(label, schema);
        state.put(
            SortedKeys.key(Stored.SCHEMA, SortedKeys.sortable(label), SortedKeys.sortable(schema)),
            new byte[1]);
      }
      default -> throw kind.unexpected();
    }
  }

  @Override
  public void flush() {
    publish();
    closing.flush();
  }

  @Override
  public void close() {
    memory.clear();
    plans.close();
  }

  private void learn(long label, long schema) {
    int input = layout.input((int) label);
    if (input >= 0) {
      out.begin((int) schema, Envelope.PLAIN);
      plans.learn(input, context.codecOf(out.toByteArray()).schema());
      typesChanged = true;
    }
  }

  private void merge() {
    compile();
    byte[] key = in.readBytes();
    AvroInput named = Stored.read(in.readBytes());
    Map<String, @Nullable Value> columns = new LinkedHashMap<>();
    for (long left = named.readLong(); left > 0; left--) {
      columns.put(Column.fold(named.readString()), Value.read(named));
    }
    long end = in.readLong();
    Envelope newest = new Envelope(Change.INSERT, in.readLong(), in.readLong());
    // Groups of an earlier definition, by other columns, must not be taken for these.
    int groupedBy = String.join(",", columns.keySet()).hashCode();
    byte[] id = ByteBuffer.allocate(Integer.BYTES + key.length).putInt(groupedBy).put(key).array();
    MapKey place = new MapKey(id);
    Group group = changed.get(place);
    long before = group == null ? 0 : group.heapBytes();
    if (group == null) {
      group = new Group(layout, state, keys, key, id, columns, end);
      changed.put(place, group);
    }
    group.merge(in);
    memory.add(group.heapBytes() - before);
    if (newest.scan() >= group.newest.scan()) {
      group.newest = newest;
    }
    if (memory.isFull()) {
      publish();
    }
  }

  private void compile() {
    if (measures == null || typesChanged) {
      try {
        measures = new Measures(layout, context, plans.compileLeniently(plans.shapes()));
        typesChanged = false;
      } catch (PipelineException | EvaluationException e) {
        // The first stage stops for the same cause. Until then the types that fitted still serve.
        if (measures == null) {
          throw new TableStop(MedallionException.causeOf(e));
        }
        typesChanged = false;
      }
    }
  }

  /** In the order of their scans, on which the watermark of a table below depends. */
  private void publish() {
    List<Group> groups = new ArrayList<>(changed.values());
    changed.clear();
    groups.sort(Comparator.comparingLong(group -> group.newest.scan()));
    groups.forEach(group -> publish(group, requireNonNull(measures)));
    memory.clear();
  }

  private void publish(Group group, Measures current) {
    if (group.rows <= 0) {
      group.empty();
    }
    if (group.rows > 0 || (layout.hasOneRow() && group.columns.isEmpty())) {
      current.publish(group);
      group.store(out);
      if (!group.wasStored) {
        closing.opened(group);
      }
    } else if (group.wasStored) {
      current.withdraw(group);
      state.delete(SortedKeys.key(Stored.GROUP, group.id));
      closing.deleted(group);
    }
  }
}
