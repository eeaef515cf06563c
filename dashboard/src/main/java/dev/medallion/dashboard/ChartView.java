package dev.medallion.dashboard;

import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.query.Database;
import dev.medallion.pipeline.Chart;
import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.Text;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A declared chart with its figures, or with what is wrong with it.
 *
 * @param scale how x is spaced: time, value or category
 * @param notes what a reader must know to trust it
 */
record ChartView(
    String title,
    String type,
    String x,
    List<String> y,
    @Nullable String forEach,
    String scale,
    List<Panel> panels,
    List<String> notes,
    @Nullable String error) {

  /** The points of one value of {@code for_each}, or all of them. */
  record Panel(@Nullable String value, List<Point> points) {}

  /** A y is null where there is no finite number. */
  record Point(@Nullable String x, List<@Nullable Double> y) {}

  static List<Chart> declaredOn(TableDefinition table) {
    if (table instanceof SqlTable sql) {
      return sql.charts();
    }
    return table instanceof GoldTable gold ? gold.charts() : List.of();
  }

  static List<ChartView> all(Tables tables, TableDefinition table) {
    List<Chart> charts = declaredOn(table);
    return tables
        .read(
            table.name(),
            (database, snapshot) ->
                charts.stream().map(chart -> of(database, table, snapshot, chart)).toList())
        .orElseGet(() -> charts.stream().map(chart -> blank(chart, null)).toList());
  }

  private static ChartView of(
      Database database, TableDefinition table, TableSnapshot snapshot, Chart chart) {
    if (snapshot.rows() == 0) {
      return blank(chart, null);
    }
    try {
      ChartQuery query = new ChartQuery(table, snapshot.schema(), chart);
      List<ResultRow> rows = ResultRow.of(database, query.sql());
      return view(chart, query.scale(), query.panels(rows), query.notes(rows), null);
    } catch (PipelineException e) {
      return blank(chart, e.getMessage());
    }
  }

  private static ChartView blank(Chart chart, @Nullable String error) {
    return view(chart, "category", List.of(), List.of(), error);
  }

  private static ChartView view(
      Chart chart, String scale, List<Panel> panels, List<String> notes, @Nullable String error) {
    List<String> y = chart.y().stream().map(Text::value).toList();
    Chart.ForEach each = chart.forEach();
    return new ChartView(
        Objects.requireNonNullElse(chart.title(), String.join(", ", y) + " by " + chart.x()),
        chart.kind().name().toLowerCase(Locale.ROOT),
        chart.x().value(),
        y,
        each == null ? null : each.column().value(),
        scale,
        panels,
        notes,
        error);
  }
}
