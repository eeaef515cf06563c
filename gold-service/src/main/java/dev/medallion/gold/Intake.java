package dev.medallion.gold;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.GoldPlan;
import dev.medallion.pipeline.plan.Shape;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import dev.medallion.schemas.wire.SortedKeys;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The first stage: reads the {@code from} table and the joined ones. Only here can the table stop
 * for a definition that does not fit the data, since here nothing has changed yet.
 */
final class Intake implements Step {
  /** One record that outlasts a commit. */
  private static final class HeldRecord {
    private static final byte[] KEY = SortedKeys.key(Stored.WAITING);

    byte @Nullable [] record;
    private boolean stored;

    void load(State state) {
      record = state.get(KEY);
      stored = record != null;
    }

    void store(State state) {
      if (record != null) {
        state.put(KEY, record);
      } else if (stored) {
        state.delete(KEY);
      }
      stored = record != null;
    }
  }

  private final HeldRecord held = new HeldRecord();
  private final Layout layout;
  private final StepContext context;
  private final Plans plans;
  private final Identities identities;
  private final Watermark watermark;
  private final Destination next;
  private final JoinSender joins;
  private final Projections projections;
  private final AvroInput in = new AvroInput();
  private final List<Set<Integer>> admitted = new ArrayList<>();
  private int lastFactSchema = -1;

  Intake(Layout layout, StepContext context, Clock clock) {
    this.layout = layout;
    this.context = context;
    this.plans = new Plans(layout, context);
    this.identities = new Identities(context, layout.zone());
    this.watermark = new Watermark(layout, context, plans, clock);
    this.joins = new JoinSender(layout, context, plans);
    this.projections = new Projections(layout, context, plans);
    this.next =
        layout.inputs().size() == 1 ? layout.destination(context, plans) : this::toFirstJoin;
    layout.inputs().forEach(input -> admitted.add(new HashSet<>()));
  }

  @Override
  public void start() {
    Stored.open(context.state());
    watermark.start();
    held.load(context.state());
    List<Shape> shapes = plans.shapes();
    try {
      declare(plans.compileLeniently(shapes), shapes);
    } catch (PipelineException e) {
      // The first row stops the table with this message, unless the types have changed by then.
      return;
    }
    if (layout.hasOneRow() && context.task() == 0) {
      new Shares(layout, context).sendEmpty();
    }
  }

  @Override
  public void accept(TableName from, byte[] record) {
    if (layout.inputs().size() == 1) {
      admitFact(record);
      if (held.record != null || (layout.closesGroups() && layout.isChanging())) {
        acceptByWholeUpdates(record);
      } else {
        acceptFact(record);
      }
      return;
    }
    checkWhole(record);
    List<TableName> inputs = layout.inputs();
    for (int input = 0; input < inputs.size(); input++) {
      if (inputs.get(input).equals(from)) {
        admit(input, record);
      }
    }
    for (int input = 1; input < inputs.size(); input++) {
      if (inputs.get(input).equals(from)) {
        joins.sendJoined(input, record);
      }
    }
    if (inputs.get(0).equals(from)) {
      acceptFact(record);
    }
  }

  @Override
  public void flush() {
    next.flush();
    watermark.flush();
    held.store(context.state());
  }

  @Override
  public void close() {
    next.close();
    plans.close();
  }

  /**
   * The first half of an update carries the scan of the old row. It waits for the second half,
   * which says when the update came, so that both meet the same watermark.
   */
  private void acceptByWholeUpdates(byte[] record) {
    Envelope envelope = checkWhole(record);
    watermark.reach(envelope.scan());
    byte[] firstHalf = held.record;
    held.record = envelope.change() == Change.UPDATE_PREIMAGE ? record : null;
    if (firstHalf != null) {
      acceptFact(firstHalf);
    }
    if (held.record == null) {
      acceptFact(record);
    }
  }

  private Envelope checkWhole(byte[] record) {
    Envelope envelope = in.begin(record);
    context.codecOf(record).schema().columns().forEach(column -> in.skipColumn(column.type()));
    in.end();
    return envelope;
  }

  private void acceptFact(byte[] record) {
    byte[] @Nullable [] records = new byte[layout.inputs().size()][];
    records[0] = record;
    Fact fact = new Fact(in.begin(record), records, null);
    watermark.judge(fact);
    next.accept(fact);
  }

  private void toFirstJoin(Fact fact) {
    byte[] identity = fact.identity(identities);
    // A late row stays whole, for the quarantine.
    if (fact.lateBefore == Fact.NEVER) {
      fact.records[0] = projections.of(0, fact.left());
    }
    joins.sendFact(1, fact, identity);
  }

  private void admitFact(byte[] record) {
    int schema = AvroInput.schemaId(record);
    if (schema != lastFactSchema) {
      admit(0, record);
      lastFactSchema = schema;
    }
  }

  private void admit(int input, byte[] record) {
    RowCodec codec = context.codecOf(record);
    if (admitted.get(input).contains(codec.schemaId())) {
      return;
    }
    plans.learn(input, codec.schema());
    byte[] @Nullable [] alone = new byte[layout.inputs().size()][];
    alone[input] = record;
    try {
      List<Shape> shapes = plans.shapes();
      GoldPlan plan = plans.compile(shapes);
      plans.reader(alone);
      if (input > 0) {
        joins.checkKey(input, shapes.get(input).schema());
      }
      declare(plan, shapes);
    } catch (PipelineException | EvaluationException e) {
      throw new TableStop(MedallionException.causeOf(e));
    }
    if (layout.holdsGroups()) {
      // This only repeats what the registry knows, so it does no harm if the record fails later.
      AvroOutput out = new AvroOutput();
      Message.SCHEMA.begin(out);
      out.writeLong(layout.label(input));
      out.writeLong(codec.schemaId());
      context.broadcast(Layout.GROUPS, out.toByteArray());
    }
    admitted.get(input).add(codec.schemaId());
  }

  /** Registers the table's columns, so that the tables below know them before any row comes. */
  private void declare(GoldPlan plan, List<Shape> shapes) {
    if (layout.holdsGroups() || shapes.get(0).schema().size() > 0) {
      Output.declare(layout, context, plan.columns(), shapes.stream().anyMatch(Shape::open));
    }
  }
}
