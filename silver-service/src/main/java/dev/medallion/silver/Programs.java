package dev.medallion.silver;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.plan.Shape;
import dev.medallion.pipeline.plan.SilverPlan;
import dev.medallion.runtime.internal.LruCache;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.RowCodec;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Compiles the table once for each schema of each input, and again when an input's columns change.
 */
final class Programs {

  private static final int COMPILED_BYTES = 32 << 20;

  private record Key(Input input, int schemaId) {}

  private final Job job;
  private final OutputSchema output;
  private final List<Input> inputs;
  private final Map<TableName, RowSchema> known = new HashMap<>();
  private final LruCache<Key, Program> compiled =
      new LruCache<>(
          MemoryBudget.PROCESS.allow(COMPILED_BYTES), (key, program) -> program.heapBytes());
  private final @Nullable Program[] lastUsed;
  private int orderEpoch;

  Programs(Job job, OutputSchema output) {
    this.job = job;
    this.output = output;
    this.inputs = Input.of(job.table());
    this.lastUsed = new Program[inputs.size()];
  }

  List<Input> inputs() {
    return inputs;
  }

  /** Null for an entry that the pipeline file no longer has. */
  @Nullable Input input(long id) {
    for (Input input : inputs) {
      if (input.id() == id) {
        return input;
      }
    }
    return null;
  }

  /** Makes the table's columns known, if its inputs' are, though no row may ever come. */
  void start() {
    orderEpoch = StoredMeanings.orderEpoch(job);
    try {
      learnLatestSchemas();
      if (known.size() == job.table().inputs().size()) {
        output.cover(plan().output().schema());
      }
    } catch (TableStop notYet) {
      // The first file may bring what is missing. If it does not, its first row stops the table.
    }
  }

  /** The program for a record, positioned on it. */
  Program load(Input input, byte[] record) {
    Program program = lastUsed[input.index()];
    if (program == null || program.schemaId() != AvroInput.schemaId(record)) {
      program = compiled.get(new Key(input, AvroInput.schemaId(record)));
      if (program == null) {
        program = compile(input, job.context().codecOf(record), record);
      }
      lastUsed[input.index()] = program;
    }
    program.load(record);
    return program;
  }

  void close() {
    compiled.clear();
  }

  private Program compile(Input input, RowCodec codec, byte[] record) {
    // A foreign record that only claims a schema must not add its columns to the table.
    codec.decode(record);
    boolean changed = learn(input.table(), codec.schema());
    changed |= learnLatestSchemas();
    if (changed) {
      compiled.clear();
      Arrays.fill(lastUsed, null);
    }
    SilverPlan plan = plan();
    SilverPlan.Branch branch = plan.branches().get(input.index());
    StoredMeanings.check(job, branch, orderEpoch);
    Program program =
        new Program(job, input, branch, codec, output.cover(plan.output().schema()), orderEpoch);
    compiled.put(new Key(input, codec.schemaId()), program);
    return program;
  }

  private SilverPlan plan() {
    try {
      return SilverPlan.compile(job.table(), this::shape, job.pipeline());
    } catch (PipelineException e) {
      throw new TableStop(
          "%s %s is stopped until the pipeline file or the columns of its input change."
              .formatted(MedallionException.causeOf(e), job.table().name()));
    }
  }

  private Shape shape(TableName table) {
    RowSchema schema = known.get(table);
    return schema == null ? Shape.UNKNOWN : new Shape(schema, false);
  }

  private boolean learnLatestSchemas() {
    boolean changed = false;
    for (TableName table : job.table().inputs()) {
      Optional<RowSchema> latest = job.context().latestSchema(table);
      changed |= latest.isPresent() && learn(table, latest.get());
    }
    return changed;
  }

  private boolean learn(TableName table, RowSchema schema) {
    RowSchema before = known.get(table);
    RowSchema after =
        before == null ? RowSchema.of(schema.columns()) : Widening.unite(job, before, schema);
    known.put(table, after);
    return !after.equals(before);
  }
}
