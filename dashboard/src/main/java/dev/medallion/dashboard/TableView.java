package dev.medallion.dashboard;

import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.query.ColumnProfile;
import dev.medallion.lake.query.Database;
import dev.medallion.lake.query.Sql;
import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.RowSchema;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A table's columns with their profile, a few of its rows, and its latest commits. */
record TableView(
    boolean columnsKnown,
    List<ColumnProfile> columns,
    List<List<@Nullable String>> sample,
    List<Version> history,
    List<String> partitionColumns,
    List<Description> descriptions) {
  private static final int SAMPLE_ROWS = 20;
  private static final int VERSIONS = 20;

  /** One commit. */
  record Version(long version, String time, String operation, long rowsAdded, long rowsRemoved) {}

  /** What the pipeline file says of a column. */
  record Description(String column, String text) {}

  static TableView of(Tables tables, TableName table) {
    return tables
        .read(
            table,
            (database, snapshot) ->
                new TableView(
                    snapshot.columnsKnown(),
                    columns(database, table, snapshot),
                    sample(database, table),
                    history(tables, table),
                    snapshot.partitionColumns(),
                    descriptions(tables, table, snapshot.schema())))
        .orElse(new TableView(false, List.of(), List.of(), List.of(), List.of(), List.of()));
  }

  private static List<Description> descriptions(Tables tables, TableName table, RowSchema schema) {
    return tables.pipeline().lakeSettings(table).descriptions().entrySet().stream()
        .filter(each -> schema.indexOf(each.getKey()) >= 0)
        .map(
            each ->
                new Description(
                    schema.column(schema.indexOf(each.getKey())).name(),
                    tables.hide(each.getValue())))
        .toList();
  }

  private static List<ColumnProfile> columns(
      Database database, TableName table, TableSnapshot snapshot) {
    return ColumnProfile.of(database, table, snapshot.schema()).stream()
        .map(
            column ->
                new ColumnProfile(
                    column.name(),
                    column.type(),
                    column.missing(),
                    Tables.shown(column.min()),
                    Tables.shown(column.max()),
                    column.mean(),
                    column.stddev()))
        .toList();
  }

  private static List<List<@Nullable String>> sample(Database database, TableName table) {
    List<List<@Nullable String>> rows = new ArrayList<>();
    for (ResultRow row :
        ResultRow.of(database, "from " + Sql.name(table) + " limit " + SAMPLE_ROWS)) {
      row.values().replaceAll(Tables::shown);
      rows.add(row.values());
    }
    return rows;
  }

  private static List<Version> history(Tables tables, TableName table) {
    return tables.lake().table(table).history(VERSIONS).stream()
        .map(
            commit ->
                new Version(
                    commit.version(),
                    Tables.wallClock(commit.time(), tables.pipeline().timezone()),
                    commit.operation(),
                    commit.rowsAdded(),
                    commit.rowsRemoved()))
        .toList();
  }
}
