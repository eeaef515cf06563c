package dev.medallion.schemas;

import java.util.List;

/** The columns that Medallion adds to every bronze row. */
public final class Lineage {
  public static final Column RESCUED_DATA = new Column("_rescued_data", ColumnType.STRING);
  public static final Column SOURCE_FILE = new Column("_source_file", ColumnType.STRING);
  public static final Column SOURCE_ROW = new Column("_source_row", ColumnType.LONG);
  public static final Column INGESTED_AT = new Column("_ingested_at", ColumnType.TIMESTAMP);

  /** Where and when a row was read. Rescued data is not among them: it is the row's content. */
  public static final List<Column> COLUMNS = List.of(SOURCE_FILE, SOURCE_ROW, INGESTED_AT);

  private Lineage() {}

  public static boolean includes(String name) {
    return COLUMNS.stream().anyMatch(column -> column.name().equalsIgnoreCase(name));
  }
}
