package dev.medallion.lake.print;

import java.util.Locale;

/** The values of {@code --format}. */
public enum OutputFormat {
  TABLE,
  CSV,
  JSON;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
