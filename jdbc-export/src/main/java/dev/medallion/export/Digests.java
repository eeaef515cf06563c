package dev.medallion.export;

import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.internal.Sha256;
import java.math.BigDecimal;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Digests of 32 hex digits. They are stored in databases, so they must never change. */
final class Digests {
  private Digests() {}

  static String of(String text) {
    return Sha256.shortHex(text);
  }

  /** Stays the same when the row gains a null column, or a number gets a wider type. */
  static String of(RowSchema schema, @Nullable Object[] row) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < schema.size(); i++) {
      Object value = row[i];
      if (value != null) {
        String plain = plain(value);
        text.append(schema.column(i).name())
            .append('=')
            .append(plain.length())
            .append(':')
            .append(plain);
      }
    }
    return of(text.toString());
  }

  private static String plain(Object value) {
    if (value instanceof Double number && Double.isFinite(number)) {
      // Exact, since Java's releases differ in the shortest digits of a double.
      return plain(new BigDecimal(number));
    }
    if (value instanceof BigDecimal number) {
      return number.stripTrailingZeros().toPlainString();
    }
    return value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : value.toString();
  }
}
