package dev.medallion.gold;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.plan.GoldColumn;
import dev.medallion.pipeline.plan.GoldPlan;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Encodes a plan's rows for the table's topic, whose schema only ever grows or widens. */
final class Output {
  private final Layout layout;
  private final StepContext context;
  private final List<GoldColumn> columns;
  private final List<UnaryOperator<Object>> casts = new ArrayList<>();
  private final AvroOutput out = new AvroOutput();
  private RowCodec codec;
  private @Nullable GoldColumn[] sources = {};

  /** Throws an {@link EvaluationException} when the columns do not fit those of the table. */
  Output(Layout layout, StepContext context, GoldPlan plan) {
    this.layout = layout;
    this.context = context;
    this.columns = new ArrayList<>(plan.columns());
    this.codec = register();
  }

  /**
   * Unites these columns with those that the table has.
   *
   * @throws PipelineException when a column would change to a type that does not meet its old one
   */
  static RowCodec declare(
      Layout layout, StepContext context, List<GoldColumn> columns, boolean inputsMissing) {
    RowSchema wanted = RowSchema.of(columns.stream().map(GoldColumn::declared).toList());
    GoldTable table = layout.table();
    RowSchema had = context.latestSchema(table.name()).orElse(RowSchema.of());
    for (Column column : wanted.columns()) {
      int index = had.indexOf(column.name());
      if (index >= 0 && had.column(index).type().meet(column.type()).isEmpty()) {
        throw new PipelineException(
            table.place(),
            "\"%s\" of %s was %s and would now be %s. Rebuild the table: medallion replay %s --table %2$s"
                .formatted(
                    column.name(),
                    table.name(),
                    had.column(index).type(),
                    column.type(),
                    layout.pipeline().file().getFileName()));
      }
    }
    RowSchema united = Plans.combine(had, wanted, (old, next) -> old.meet(next).orElseThrow());
    boolean wasComplete = had.size() > 0 && !had.notes().containsKey(Plans.INCOMPLETE);
    boolean incomplete = inputsMissing && !wasComplete && !layout.holdsGroups();
    return context.register(
        table.name(),
        new RowSchema(united.columns(), incomplete ? Map.of(Plans.INCOMPLETE, "true") : Map.of()));
  }

  /** The same row as a record of another change. */
  static byte[] restamp(byte[] record, Envelope envelope, AvroOutput out) {
    AvroInput in = new AvroInput();
    in.begin(record);
    out.begin(AvroInput.schemaId(record), envelope);
    out.copy(record, in.position(), record.length - in.position());
    return out.toByteArray();
  }

  byte[] encode(Envelope envelope, @Nullable Object[] row) {
    out.begin(codec.schemaId(), envelope);
    for (int i = 0; i < sources.length; i++) {
      GoldColumn source = sources[i];
      Object value = source == null ? null : row[source.slot()];
      if (source != null && value != null && !source.settled()) {
        settle(source);
        return encode(envelope, row);
      }
      out.writeColumn(
          codec.schema().column(i).type(), value == null ? null : casts.get(i).apply(value));
    }
    return out.toByteArray();
  }

  /** A value has come, so the guess at its type has to be declared after all. */
  private void settle(GoldColumn guess) {
    int index = columns.indexOf(guess);
    columns.set(index, new GoldColumn(guess.name(), guess.type(), guess.slot(), true));
    try {
      codec = register();
    } catch (EvaluationException e) {
      columns.set(index, guess);
      throw e;
    }
  }

  private RowCodec register() {
    RowCodec registered;
    try {
      registered = declare(layout, context, columns, true);
    } catch (PipelineException e) {
      throw new EvaluationException(MedallionException.causeOf(e));
    }
    RowSchema schema = registered.schema();
    sources = new GoldColumn[schema.size()];
    casts.clear();
    casts.addAll(Collections.nCopies(schema.size(), UnaryOperator.identity()));
    for (GoldColumn column : columns) {
      int index = schema.indexOf(column.name());
      sources[index] = column;
      casts.set(
          index,
          ExpressionCompiler.cast(
              column.declared().type(), schema.column(index).type(), layout.zone()));
    }
    return registered;
  }
}
