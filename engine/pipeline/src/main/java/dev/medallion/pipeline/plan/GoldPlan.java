package dev.medallion.pipeline.plan;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.NamedExpression;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Text;
import dev.medallion.pipeline.expression.AggregateCall;
import dev.medallion.pipeline.expression.Aggregates;
import dev.medallion.pipeline.expression.Expression;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.expression.Scope;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A gold table compiled against its inputs' columns, for one thread. A joined row is an array of
 * {@link #width} slots that holds only the columns that are read.
 */
public final class GoldPlan {
  /** Computes one slot of a row from the others. */
  public record Formula(int slot, Expression expression) {}

  /** An aggregate, and the slot of the group's row that takes its result. */
  public record Aggregate(int slot, AggregateCall call) {}

  private final GoldTable table;
  private final ZoneId zone;
  private final ExpressionCompiler compiler;
  private final JoinedRow row;
  private final List<List<Scope.Slot>> matches = new ArrayList<>();
  private final @Nullable Expression where;
  private final boolean whereReadsJoined;
  private final @Nullable TimeColumn windowTime;
  private final @Nullable TimeColumn watermarkTime;
  private final @Nullable TimeColumn ingestedAt;
  private final List<Expression> groupBy = new ArrayList<>();
  private final Map<String, Aggregate> aggregates = new LinkedHashMap<>();
  private final GoldColumns output;
  private int groupWidth;

  /**
   * @param inputs a shape for each of {@link #inputs}
   * @throws PipelineException when the definition does not fit them
   */
  public GoldPlan(GoldTable table, List<Shape> inputs, Pipeline pipeline) {
    this.table = table;
    this.zone = pipeline.timezone();
    this.compiler = new ExpressionCompiler(zone, pipeline.limits());
    JoinedColumns joined = new JoinedColumns(table, inputs);
    this.row = new JoinedRow(joined, inputs.size());
    this.where = table.where() == null ? null : compiler.condition(table.where(), row.scope());
    this.whereReadsJoined = row.joinedReads() > 0;
    for (int input = 1; input < inputs.size(); input++) {
      matches.add(match(table.joins().get(input - 1), input, inputs.get(input).schema()));
    }
    // Lateness is judged before any join, where rows still come in the order of their scans.
    boolean judged = table.watermark() != null;
    this.watermarkTime =
        table.watermark() == null ? null : time(table.watermark().column(), 1, "watermark");
    this.windowTime =
        table.window() == null
            ? null
            : judged
                ? time(table.window().column(), 1, "a window with a watermark")
                : time(table.window().column(), inputs.size(), "window");
    this.ingestedAt =
        joined
            .find(null, Lineage.INGESTED_AT.name(), 1)
            .filter(entry -> judged && entry.column().type().equals(ColumnType.TIMESTAMP))
            .map(entry -> new TimeColumn(row.slot(entry).index(), UnaryOperator.identity()))
            .orElse(null);
    this.output = table.measures().isEmpty() ? rowColumns(joined) : groupColumns();
  }

  /** The {@code from} table, then the table of each join. */
  public static List<TableName> inputs(GoldTable table) {
    return Stream.concat(Stream.of(table.from()), table.joins().stream().map(GoldTable.Join::table))
        .toList();
  }

  /** A name of its own for each input: airports, and airports_2 when it is read again. */
  public static List<String> aliases(GoldTable table) {
    Set<String> aliases = new LinkedHashSet<>();
    for (TableName input : inputs(table)) {
      String alias = Column.fold(input.name());
      for (int repeat = 2; !aliases.add(alias); repeat++) {
        alias = Column.fold(input.name()) + "_" + repeat;
      }
    }
    return List.copyOf(aliases);
  }

  /** A join's pairs in an order that does not depend on how the file lists them. */
  public static List<GoldTable.Match> pairs(GoldTable.Join join) {
    return join.match().stream()
        .sorted(Comparator.comparing(pair -> Column.fold(pair.there().value())))
        .toList();
  }

  public int width() {
    return row.width();
  }

  /**
   * For each column of an input's record, its slot in the joined row, or -1 if nothing reads it.
   */
  public int[] slots(int input, RowSchema record) {
    return row.slots(input, record);
  }

  /** The columns that must equal the key of this input, in the order of {@link #pairs}. */
  public List<Scope.Slot> match(int input) {
    return matches.get(input - 1);
  }

  public boolean keeps(@Nullable Object[] joined) {
    return where == null || where.isTrue(joined);
  }

  public boolean whereReadsJoined() {
    return whereReadsJoined;
  }

  public @Nullable Long windowTime(@Nullable Object[] joined) {
    return micros(windowTime, joined);
  }

  public @Nullable Long watermarkTime(@Nullable Object[] joined) {
    return micros(watermarkTime, joined);
  }

  /** Known only to a table with a watermark. */
  public @Nullable Long ingestedAt(@Nullable Object[] joined) {
    return micros(ingestedAt, joined);
  }

  /** Over the joined row. A group's row starts with the window's bounds, if any, then these. */
  public List<Expression> groupBy() {
    return List.copyOf(groupBy);
  }

  /** Each once. Their arguments are over the joined row. */
  public List<Aggregate> aggregates() {
    return List.copyOf(aggregates.values());
  }

  public int groupWidth() {
    return groupWidth;
  }

  /** The measures over a group's row, or the {@code columns} over a joined row, in order. */
  public List<Formula> formulas() {
    return output.formulas();
  }

  public List<GoldColumn> columns() {
    return output.columns();
  }

  private GoldColumns rowColumns(JoinedColumns joined) {
    GoldColumns columns = new GoldColumns(row.scope());
    for (JoinedColumns.Entry entry : joined.stored()) {
      Scope.Slot slot = row.slot(entry);
      columns.put(new GoldColumn(entry.name(), slot.type(), slot.index(), true));
    }
    for (NamedExpression column : table.columns()) {
      columns.compute(column.name(), row.newSlot(), compiler.compile(column.expression(), columns));
    }
    return columns;
  }

  private GoldColumns groupColumns() {
    GoldColumns rows = new GoldColumns(row.scope());
    GoldColumns group = new GoldColumns(null);
    if (table.window() != null) {
      group.put(new GoldColumn("window_start", ColumnType.TIMESTAMP, groupWidth++, true));
      group.put(new GoldColumn("window_end", ColumnType.TIMESTAMP, groupWidth++, true));
    }
    for (NamedExpression key : table.groupBy()) {
      Expression value = compiler.compile(key.expression(), rows);
      groupBy.add(value);
      group.put(new GoldColumn(key.name(), value.type(), groupWidth++, !rows.takeGuessed()));
    }
    Aggregates slots =
        call -> {
          boolean counts = call.function().name().contains("COUNT");
          if (rows.takeGuessed() && !counts) {
            group.markGuessed();
          }
          Aggregate aggregate =
              aggregates.computeIfAbsent(
                  call.canonicalText(), text -> new Aggregate(groupWidth++, call));
          return new Scope.Slot(aggregate.slot(), call.resultType());
        };
    for (NamedExpression measure : table.measures()) {
      Expression value = compiler.measure(measure.expression(), rows, group, slots);
      group.compute(measure.name(), groupWidth++, value);
    }
    return group;
  }

  private List<Scope.Slot> match(GoldTable.Join join, int input, RowSchema joined) {
    List<Scope.Slot> slots = new ArrayList<>();
    for (GoldTable.Match pair : pairs(join)) {
      Scope.Slot here = row.column(pair.here(), input, "match");
      int key = joined.indexOf(pair.there().value());
      ColumnType there = key < 0 ? ColumnType.VOID : joined.column(key).type();
      if (!comparable(here.type(), there) && !comparable(there, here.type())) {
        throw new PipelineException(
            pair.here().place(),
            "match cannot compare \"%s\" (%s) with \"%s\" of %s (%s). Cast one in a silver table."
                .formatted(pair.here(), here.type(), pair.there(), join.table(), there));
      }
      slots.add(here);
    }
    return slots;
  }

  private static boolean comparable(ColumnType one, ColumnType other) {
    return one.meet(other).isPresent()
        || one.equals(ColumnType.STRING)
        || (one.equals(ColumnType.BOOLEAN) && other.isNumeric());
  }

  private TimeColumn time(Text column, int visible, String setting) {
    return TimeColumn.of(column, row.column(column, visible, setting), setting, zone);
  }

  private static @Nullable Long micros(@Nullable TimeColumn time, @Nullable Object[] joined) {
    return time == null ? null : time.micros(joined);
  }
}
