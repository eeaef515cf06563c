package dev.medallion.dashboard;

import dev.medallion.runtime.meta.MetaTables;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A row of meta.events. */
record EventView(String time, String level, @Nullable String table, String message) {
  static List<EventView> latest(Tables tables) {
    return tables
        .select(
            MetaTables.EVENTS,
            "select time, level, table_name, message from meta.events order by time desc limit 200")
        .stream()
        .map(
            row -> new EventView(row.text(0), row.text(1), row.orNull(2), tables.hide(row.text(3))))
        .toList();
  }
}
