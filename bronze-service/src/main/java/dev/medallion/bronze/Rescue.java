package dev.medallion.bronze;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.text.NumberParser;
import dev.medallion.schemas.text.Spelling;
import dev.medallion.schemas.text.TimeParser;
import dev.medallion.schemas.text.Utf8Text;

/**
 * A value that went to {@code _rescued_data}.
 *
 * @param type the type that it does not fit; void unless the cause is a misfit
 */
record Rescue(String column, String value, Cause cause, ColumnType type) {
  enum Cause {
    MISFIT,
    NEW_COLUMN,
    SURPLUS_FIELD
  }

  /** What happened, where it first did, and the fix. */
  String warning(TableName table, String place) {
    String name = "\"" + Utf8Text.excerpt(column) + "\"";
    String shown = "\"" + Utf8Text.excerpt(value) + "\"";
    return switch (cause) {
      case MISFIT ->
          ("%s: %s in column %s (%s) does not fit %s, so it and others like it are null there and"
                  + " kept in _rescued_data. If they belong in the column, give it a wider type"
                  + " under schema (%s), then run replay --table %s.")
              .formatted(table, shown, name, place, type, widerType(), table);
      case NEW_COLUMN ->
          ("%s: the new column %s (%s) is kept in _rescued_data. To make it a column, add it under"
                  + " schema or set new_columns: add, then run replay --table %s.")
              .formatted(table, name, place, table);
      case SURPLUS_FIELD ->
          ("%s: %s has more fields than the header. The surplus %s is kept in _rescued_data as %s."
                  + " Look for a separator that is not in quotes, or a name missing from the header.")
              .formatted(table, place, shown, name);
    };
  }

  private String widerType() {
    byte[] bytes = value.strip().getBytes(UTF_8);
    NumberParser number = new NumberParser();
    ColumnType wider = ColumnType.STRING;
    if (type.isNumeric() && number.parse(bytes, 0, bytes.length, Spelling.Mark.UNKNOWN)) {
      boolean tooLarge = type.equals(ColumnType.INT) && number.fitsLong();
      wider = tooLarge ? ColumnType.LONG : number.fitsDouble() ? ColumnType.DOUBLE : wider;
    } else if (type.equals(ColumnType.DATE)) {
      TimeParser time = new TimeParser();
      wider = time.parse(bytes, 0, bytes.length) && time.hasTime() ? ColumnType.TIMESTAMP : wider;
    }
    return Utf8Text.excerpt(column) + ": " + wider;
  }
}
