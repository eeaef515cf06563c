package dev.medallion.gold;

import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Envelope;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Cuts records down to the columns that the table reads, before a join stores or sends them. */
final class Projections {
  private record Projection(RowSchema source, boolean[] kept, int schemaId) {}

  private final Layout layout;
  private final StepContext context;
  private final Plans plans;
  private final Map<Integer, Projection> bySchema = new HashMap<>();
  private final AvroInput in = new AvroInput();
  private final AvroOutput out = new AvroOutput();

  Projections(Layout layout, StepContext context, Plans plans) {
    this.layout = layout;
    this.context = context;
    this.plans = plans;
  }

  /** An instance serves one input. The {@code from} table's rows keep their lineage. */
  byte[] of(int input, byte[] record) {
    Projection projection =
        bySchema.computeIfAbsent(AvroInput.schemaId(record), id -> plan(input, record));
    in.begin(record);
    out.begin(projection.schemaId, Envelope.PLAIN);
    for (int i = 0; i < projection.kept.length; i++) {
      int start = in.position();
      in.skipColumn(projection.source.column(i).type());
      if (projection.kept[i]) {
        out.copy(record, start, in.position() - start);
      }
    }
    return out.toByteArray();
  }

  private Projection plan(int input, byte[] record) {
    RowSchema source = context.codecOf(record).schema();
    byte[] @Nullable [] alone = new byte[layout.inputs().size()][];
    alone[input] = record;
    boolean[] kept = new boolean[source.size()];
    try {
      RowReader reader = plans.reader(alone);
      for (int i = 0; i < kept.length; i++) {
        Column column = source.column(i);
        boolean locates = column.equals(Lineage.SOURCE_FILE) || column.equals(Lineage.SOURCE_ROW);
        kept[i] = reader.reads(input, i) || (input == 0 && locates);
      }
    } catch (EvaluationException e) {
      // The row will be quarantined for this, with all its columns.
      Arrays.fill(kept, true);
    }
    List<Column> columns =
        IntStream.range(0, kept.length).filter(i -> kept[i]).mapToObj(source::column).toList();
    return new Projection(source, kept, context.registerPrivate(RowSchema.of(columns)).schemaId());
  }
}
