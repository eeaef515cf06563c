package dev.medallion.operators.internal.view;

import static java.util.Objects.requireNonNull;

import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.CorruptRecordException;
import dev.medallion.schemas.wire.RowCodec;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One task's part of one stage of a query. It makes its operators anew when the basis grows. */
final class QueryStage implements Step {
  /** Part of each plan's digest, so a view whose state has an earlier version is rebuilt. */
  static final FormatVersion FORMAT = new FormatVersion("state of a view", 2);

  private final ViewPlan view;
  private final int stage;
  private final StepContext context;
  private final PrefixedStore storedBasis;
  private final Map<TableName, Integer> lastSchemas = new HashMap<>();
  private final Set<Integer> coveredBases = new HashSet<>();
  private @Nullable TableName lastTable;
  private int lastSchema;
  private PlannedQuery query;
  private @Nullable QueryOperators operators;

  QueryStage(ViewPlan view, PlannedQuery settled, int stage, StepContext context) {
    this.view = view;
    this.stage = stage;
    this.context = context;
    storedBasis = new PrefixedStore(context.state(), KeyPrefix.QUERY_BASIS);
    query = settled;
  }

  /**
   * Tasks register bases in any order, so the registry's newest may lack what this one has stored.
   */
  @Override
  public void start() {
    byte[] stored = storedBasis.get(Bytes.NONE);
    if (stored != null) {
      AvroInput in = Bytes.read(stored);
      FORMAT.check((int) in.readLong());
      query = view.follow(query, (int) in.readLong(), context.schemas());
    }
    makeOperators();
  }

  @Override
  public void accept(TableName from, byte[] record) {
    if (!from.equals(lastTable) || AvroInput.schemaId(record) != lastSchema) {
      prepareFor(from, record);
    }
    requireNonNull(operators).accept(from, record);
  }

  private void prepareFor(TableName from, byte[] record) {
    if (!view.view().inputs().contains(from)) {
      throw new CorruptRecordException("it is from a table that this one no longer reads");
    }
    Integer last = lastSchemas.get(from);
    if (last == null || last != AvroInput.schemaId(record)) {
      RowCodec codec = context.codecOf(record);
      // A foreign record that only claims a schema must not add its columns to the basis.
      codec.decode(record);
      use(view.follow(query, from, codec.schema(), context.schemas()));
      lastSchemas.put(from, codec.schemaId());
    }
    lastTable = from;
    lastSchema = AvroInput.schemaId(record);
  }

  @Override
  public void receive(byte[] message) {
    AvroInput in = Bytes.read(message);
    int basis = TupleSender.readBasis(in);
    if (!coveredBases.contains(basis)) {
      use(view.follow(query, basis, context.schemas()));
      coveredBases.add(basis);
    }
    requireNonNull(operators).receive(in);
  }

  @Override
  public void flush() {
    if (operators != null) {
      operators.flush();
    }
  }

  @Override
  public void close() {
    if (operators != null) {
      operators.close();
    }
  }

  private void use(PlannedQuery next) {
    if (!next.basis().equals(query.basis())) {
      flush();
      close();
      query = next;
      makeOperators();
    }
  }

  private void makeOperators() {
    int basis = view.register(query, context.schemas());
    AvroOutput out = new AvroOutput();
    out.writeLong(FORMAT.current());
    out.writeLong(basis);
    storedBasis.put(Bytes.NONE, out.toByteArray());
    operators = new QueryOperators(view, query, basis, stage, context);
    operators.start();
  }
}
