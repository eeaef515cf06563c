package dev.medallion.export;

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
    return cut(letterCase.apply(name), "");
  }

  boolean fits(String name) {
    return natural(name).equals(letterCase.apply(name));
  }

  /** As much of a name as fits before 8 digits of a digest, such as {@code total_6b86b273}. */
  String withDigest(String name, String digested) {
    String ending = "_" + Digests.of(digested).substring(0, 8);
    return cut(letterCase.apply(name), letterCase.apply(ending));
  }

  String quote(String stored) {
    return mark + stored.replace(mark, mark + mark) + mark;
  }

  /** Never within a character. */
  private String cut(String name, String ending) {
    String start = name;
    while (longest > 0 && !start.isEmpty() && (start + ending).getBytes(UTF_8).length > longest) {
      start = start.substring(0, start.offsetByCodePoints(start.length(), -1));
    }
    return start + ending;
  }
}
