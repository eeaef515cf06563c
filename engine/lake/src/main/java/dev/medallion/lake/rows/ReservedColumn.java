package dev.medallion.lake.rows;

import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;

/**
 * A table cannot have Delta's change data feed, since the feed needs the name of one of its
 * columns.
 */
public final class ReservedColumn extends MedallionException {
  private static final long serialVersionUID = 1L;

  private ReservedColumn(TableName table, String column) {
    super(
        "%s cannot have change_data_feed, since Delta's feed adds a column named \"%s\" and the table has one. Rename or drop that column, or remove change_data_feed. No row is lost."
            .formatted(table, column));
  }

  static void check(TableName table, RowSchema schema) {
    for (String name : ChangeDataFiles.RESERVED) {
      if (schema.indexOf(name) >= 0) {
        throw new ReservedColumn(table, name);
      }
    }
  }
}
