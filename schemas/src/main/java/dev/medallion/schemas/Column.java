package dev.medallion.schemas;

import java.util.Locale;

/** A named, nullable column. */
public record Column(String name, ColumnType type) {
  /** The form in which names are compared, since they match in any letter case. */
  public static String fold(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  @Override
  public String toString() {
    return name + " " + type;
  }
}
