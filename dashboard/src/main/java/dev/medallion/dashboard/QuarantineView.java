package dev.medallion.dashboard;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.medallion.runtime.meta.MetaTables;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows that one table has set aside for one reason: how many, and the last few. */
record QuarantineView(String table, String reason, long total, List<SetAside> rows) {
  private static final String LAST_ROWS =
      """
      select table_name, reason, total, kept._source_file, kept._source_row, kept.detail, kept.row_data
      from (
        select table_name, reason, count(*) as total, unnest(max_by({_source_file: _source_file,
          _source_row: _source_row, detail: detail, row_data: row_data}, place, 25)) as kept
        from (select *, row_number() over () as place from meta.quarantine)
        group by all order by total desc, table_name, reason limit 50)
      order by total desc, table_name, reason, kept._source_file desc, kept._source_row desc""";

  /** One quarantined row. */
  record SetAside(
      @Nullable String file, @Nullable Long row, @Nullable String detail, List<Field> fields) {}

  /** One of its values. */
  record Field(String name, @Nullable String value) {}

  static List<QuarantineView> all(Tables tables) {
    Map<List<String>, QuarantineView> groups = new LinkedHashMap<>();
    for (ResultRow row : tables.select(MetaTables.QUARANTINE, LAST_ROWS)) {
      Long number = row.orNull(4) == null ? null : row.count(4);
      groups
          .computeIfAbsent(
              List.of(row.text(0), row.text(1)),
              unused ->
                  new QuarantineView(row.text(0), row.text(1), row.count(2), new ArrayList<>()))
          .rows()
          .add(
              new SetAside(
                  Tables.shown(row.orNull(3)),
                  number,
                  Tables.shown(tables.hide(row.text(5))),
                  fields(row.text(6))));
    }
    return List.copyOf(groups.values());
  }

  // Taken apart here, because a browser would round a long to a double.
  private static List<Field> fields(String rowData) {
    List<Field> fields = new ArrayList<>();
    try (JsonParser json = Documents.JSON.createParser(rowData)) {
      json.nextToken();
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        JsonToken token = json.nextToken();
        String value =
            token.isStructStart() ? json.readValueAsTree().toString() : json.getValueAsString();
        fields.add(new Field(name, Tables.shown(value)));
      }
      return fields;
    } catch (IOException notJson) {
      return List.of(new Field("row_data", Tables.shown(rowData)));
    }
  }
}
