package dev.medallion.testing;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import java.nio.file.Path;
import java.util.List;

/** Counts records in memory, emits the total on flush, and stops at a forbidden word. */
final class CountingStep implements Step {
  static final RowSchema WORDS = RowSchema.of(new Column("word", ColumnType.STRING));
  private static final RowSchema TOTAL = RowSchema.of(new Column("n", ColumnType.LONG));
  private static final byte[] KEY = {1};

  private final StepContext context;
  private final TableName table;
  private final String forbidden;
  private long pending;

  private CountingStep(StepContext context, TableName table, String forbidden) {
    this.context = context;
    this.table = table;
    this.forbidden = forbidden;
  }

  static Pipeline pipeline(String name, Path folder) {
    return pipeline(name, folder, "");
  }

  /** {@code kafka} is the inside of that section's braces. */
  static Pipeline pipeline(String name, Path folder, String kafka) {
    return PipelineFile.parse(
        """
        name: %s
        kafka: {%s}
        bronze: {words: {path: landing}}
        gold: {total: {from: bronze.words, measures: {n: count(*)}}}
        """
            .formatted(name, kafka),
        folder.resolve("pipeline.yaml"));
  }

  static TablePlan plan(TableDefinition table, String forbidden) {
    return new TablePlan(
        table.name(),
        List.of(
            new TablePlan.Stage(
                "count",
                table.inputs(),
                false,
                context -> new CountingStep(context, table.name(), forbidden))));
  }

  @Override
  public void accept(TableName from, byte[] record) {
    if (forbidden.equals(context.codecOf(record).decode(record).values()[0])) {
      throw new TableStop("met " + forbidden);
    }
    pending++;
  }

  @Override
  public void flush() {
    if (pending == 0) {
      return;
    }
    RowCodec codec = context.register(table, TOTAL);
    byte[] old = context.state().get(KEY);
    if (old != null) {
      Object[] before = codec.decode(old).values();
      pending += (Long) before[0];
      context.emit(table, null, codec.encode(Envelope.PLAIN.as(Change.DELETE), before));
    }
    byte[] total = codec.encode(Envelope.PLAIN, new Object[] {pending});
    context.state().put(KEY, total);
    context.emit(table, null, total);
    pending = 0;
  }
}
