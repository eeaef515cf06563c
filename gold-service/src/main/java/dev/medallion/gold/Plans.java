package dev.medallion.gold;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.GoldPlan;
import dev.medallion.pipeline.plan.Shape;
import dev.medallion.runtime.internal.LruCache;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.RowCodec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Compiles a table once for each combination of its inputs' schemas. A record's columns keep their
 * own types, unless they have since become text, so that a row gives the same values when it goes
 * as when it came; the columns that it lacks are those of its table's newest schema, and null.
 */
final class Plans {
  /**
   * The note on the schema of a table that may lack columns, since one of its inputs has none yet.
   */
  static final String INCOMPLETE = "incomplete";

  private static final RowSchema NOTHING = new RowSchema(List.of(), Map.of(INCOMPLETE, "true"));
  private static final int NO_RECORD = -1;
  private static final int READER_BYTES = 32 << 20;

  private final Layout layout;
  private final StepContext context;
  private final @Nullable RowSchema[] seen;
  private final LruCache<List<Integer>, RowReader> readers =
      new LruCache<>(MemoryBudget.PROCESS.allow(READER_BYTES), (ids, reader) -> reader.heapBytes());
  private final int[] lastIds;
  private @Nullable RowReader last;

  Plans(Layout layout, StepContext context) {
    this.layout = layout;
    this.context = context;
    this.seen = new RowSchema[layout.inputs().size()];
    this.lastIds = new int[seen.length];
  }

  /** Takes note of a schema that an input has, in case the registry's newest is a rival's. */
  void learn(int input, RowSchema schema) {
    RowSchema before = seen[input];
    seen[input] = before == null ? schema : unite(schema, before);
  }

  /** All that is known of each input's columns. */
  List<Shape> shapes() {
    List<Shape> shapes = new ArrayList<>();
    for (int input = 0; input < seen.length; input++) {
      RowSchema latest = context.latestSchema(layout.inputs().get(input)).orElse(NOTHING);
      RowSchema known = unite(latest, Objects.requireNonNullElse(seen[input], NOTHING));
      shapes.add(new Shape(known, latest.notes().containsKey(INCOMPLETE)));
    }
    return shapes;
  }

  /**
   * Throws a {@link PipelineException} for a wrong type or, unless a shape is open, a wrong name.
   */
  GoldPlan compile(List<Shape> shapes) {
    return new GoldPlan(layout.table(), shapes, layout.pipeline());
  }

  /** The same, but every unknown name is a column of nulls. */
  GoldPlan compileLeniently(List<Shape> shapes) {
    return compile(shapes.stream().map(shape -> new Shape(shape.schema(), true)).toList());
  }

  /**
   * The reader for records of these schemas: one per input, or null.
   *
   * @throws EvaluationException when the definition does not fit their types
   */
  RowReader reader(byte[] @Nullable [] records) {
    RowReader reader = last;
    for (int input = 0; input < records.length; input++) {
      byte[] record = records[input];
      int id = record == null ? NO_RECORD : AvroInput.schemaId(record);
      if (id != lastIds[input]) {
        lastIds[input] = id;
        reader = null;
      }
    }
    if (reader == null) {
      last = null;
      List<Integer> ids = Arrays.stream(lastIds).boxed().toList();
      reader = readers.get(ids);
      if (reader == null) {
        reader = bind(records);
        readers.put(ids, reader);
      }
      last = reader;
    }
    return reader;
  }

  void close() {
    readers.clear();
  }

  private RowReader bind(byte[] @Nullable [] records) {
    @Nullable RowCodec[] codecs = new RowCodec[records.length];
    List<Shape> shapes = shapes();
    for (int input = 0; input < records.length; input++) {
      byte[] record = records[input];
      if (record != null) {
        RowCodec codec = context.codecOf(record);
        codecs[input] = codec;
        RowSchema schema = shapes.get(input).schema();
        shapes.set(input, new Shape(combine(schema, codec.schema(), Plans::readAs), true));
      }
    }
    try {
      return new RowReader(compileLeniently(shapes), codecs, shapes, layout.zone());
    } catch (PipelineException e) {
      throw new EvaluationException(MedallionException.causeOf(e));
    }
  }

  /** A number or a time in a column that has become text must group and sort as its text does. */
  private static ColumnType readAs(ColumnType known, ColumnType own) {
    return own.meet(known).filter(ColumnType.STRING::equals).orElse(own);
  }

  private static RowSchema unite(RowSchema newer, RowSchema older) {
    return combine(newer, older, (kept, other) -> kept.meet(other).orElse(kept));
  }

  /** The columns of both, where {@code type} decides for those to which the second gives a type. */
  static RowSchema combine(
      RowSchema first, RowSchema second, BiFunction<ColumnType, ColumnType, ColumnType> type) {
    Map<String, Column> columns = new LinkedHashMap<>();
    first.columns().forEach(column -> columns.put(Column.fold(column.name()), column));
    for (Column column : second.columns()) {
      columns.merge(
          Column.fold(column.name()),
          column,
          (one, other) ->
              other.type().equals(ColumnType.VOID)
                  ? one
                  : new Column(one.name(), type.apply(one.type(), other.type())));
    }
    return RowSchema.of(List.copyOf(columns.values()));
  }
}
