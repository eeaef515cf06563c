package dev.medallion.sink.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.schemas.Column;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.Locale;
import java.util.function.UnaryOperator;

/**
 * How a database writes names.
 *
 * @param longest in bytes; 0 for no limit
 */
record Identifiers(String mark, UnaryOperator<String> letterCase, int longest) {
  static Identifiers of(DatabaseMetaData database) throws SQLException {
    UnaryOperator<String> letterCase = UnaryOperator.identity();
    if (database.storesUpperCaseIdentifiers()) {
      letterCase = name -> name.toUpperCase(Locale.ROOT);
    } else if (database.storesLowerCaseIdentifiers()) {
      letterCase = Column::fold;
    }
    String mark = database.getIdentifierQuoteString();
    return new Identifiers(
        mark == null || mark.isBlank() ? "\"" : mark,
        letterCase,
        database.getMaxColumnNameLength());
  }

  String natural(String name) {
    String stored = letterCase.apply(name);
    while (longest > 0 && stored.getBytes(UTF_8).length > longest) {
      stored = stored.substring(0, stored.offsetByCodePoints(stored.length(), -1));
    }
    return stored;
  }

  String quote(String stored) {
    return mark + stored.replace(mark, mark + mark) + mark;
  }
}
