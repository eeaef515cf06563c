package dev.medallion.dashboard;

import dev.medallion.lake.query.Sql;
import dev.medallion.pipeline.Chart;
import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.Text;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The SQL behind a chart, and the reading of its rows. A wrong column is a PipelineException. */
final class ChartQuery {
  private static final int MOST_POINTS = 2000;
  private static final int MOST_CATEGORIES = 100;

  // The columns of the result. Each y follows.
  private static final int PANEL = 0;
  private static final int X = 1;
  private static final int ROWS_ADDED_UP = 2;
  private static final int POINTS_IN_PANEL = 3;
  private static final int FIRST_Y = 4;

  private final TableDefinition table;
  private final RowSchema schema;
  private final Chart chart;
  private final Column x;

  ChartQuery(TableDefinition table, RowSchema schema, Chart chart) {
    this.table = table;
    this.schema = schema;
    this.chart = chart;
    this.x = column(chart.x());
  }

  String scale() {
    return x.type().isTemporal() ? "time" : x.type().isNumeric() ? "value" : "category";
  }

  String sql() {
    Chart.ForEach each = chart.forEach();
    Text weight = each == null || each.by() == null ? chart.y().get(0) : each.by();
    StringJoiner sums = new StringJoiner(", ");
    StringJoiner ys = new StringJoiner(", ");
    for (int i = 0; i < chart.y().size(); i++) {
      sums.add(sum(chart.y().get(i)) + " as y" + i);
      ys.add("y" + i);
    }
    return """
        with points as (
          select %s as panel, %s as x, count(*) as n, min("the place") as place, %s as weight, %s
          from (select *, row_number() over () as "the place" from %s) group by 1, 2),
        panels as (
          select panel, row_number() over (order by sum(weight) desc, panel) as rank, count(*) as size
          from points group by panel order by rank limit %s)
        select panel, x, n, size, %s
        from (select points.*, rank, size from points join panels on points.panel is not distinct from panels.panel)
        qualify row_number() over (partition by rank order by %s) <= %s
        order by rank, %s"""
        .formatted(
            each == null ? "null" : Sql.name(column(each.column()).name()),
            Sql.name(x.name()),
            sum(weight),
            sums,
            Sql.name(table.name()),
            each == null ? 1 : each.top(),
            ys,
            isCategory() ? "y0 desc, x" : "x desc",
            mostPoints(),
            order());
  }

  List<ChartView.Panel> panels(List<ResultRow> rows) {
    Map<Optional<String>, List<ChartView.Point>> points = new LinkedHashMap<>();
    for (ResultRow row : rows) {
      List<@Nullable Double> y = new ArrayList<>();
      for (int i = 0; i < chart.y().size(); i++) {
        String figure = row.orNull(FIRST_Y + i);
        y.add(
            figure == null || !Double.isFinite(Double.parseDouble(figure))
                ? null
                : Double.valueOf(figure));
      }
      points
          .computeIfAbsent(Optional.ofNullable(row.orNull(PANEL)), unused -> new ArrayList<>())
          .add(new ChartView.Point(Tables.shown(row.orNull(X)), y));
    }
    return points.entrySet().stream()
        .map(
            panel ->
                new ChartView.Panel(Tables.shown(panel.getKey().orElse(null)), panel.getValue()))
        .toList();
  }

  List<String> notes(List<ResultRow> rows) {
    List<String> notes = new ArrayList<>();
    if (rows.stream().anyMatch(row -> row.count(ROWS_ADDED_UP) > 1)) {
      notes.add("rows with the same " + x.name() + " are added up");
    }
    if (rows.stream().anyMatch(row -> row.count(POINTS_IN_PANEL) > mostPoints())) {
      notes.add(
          "only the %s %s points are drawn"
              .formatted(isCategory() ? "largest" : "last", mostPoints()));
    }
    return notes;
  }

  /** A ranking keeps its own order, and bins such as 5-10 and 10-15 go by their first number. */
  private String order() {
    if (!isCategory()) {
      return "x";
    }
    return table instanceof SqlTable
        ? "place"
        : "try_cast(regexp_extract(x::varchar, '^\\D{0,2}?(-?\\d+(\\.\\d+)?)', 1) as double), x";
  }

  private boolean isCategory() {
    return scale().equals("category");
  }

  private int mostPoints() {
    return isCategory() ? MOST_CATEGORIES : MOST_POINTS;
  }

  private String sum(Text name) {
    Column column = column(name);
    if (!column.type().isNumeric() && !column.type().equals(ColumnType.VOID)) {
      throw new PipelineException(
          name.place(),
          "a chart needs a number in \"%s\", which is a %s.".formatted(name, column.type()));
    }
    return "sum(" + Sql.name(column.name()) + "::double)";
  }

  private Column column(Text name) {
    int index = schema.indexOf(name.value());
    if (index < 0) {
      throw new PipelineException(
          name.place(),
          "%s has no column \"%s\".%s"
              .formatted(table.name(), name, Nearest.hint(name.value(), schema.names())));
    }
    return schema.column(index);
  }
}
