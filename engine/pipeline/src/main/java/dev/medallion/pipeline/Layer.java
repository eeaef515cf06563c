package dev.medallion.pipeline;

import java.util.Locale;

/** The first part of a table's name, and its folder in the lake. */
public enum Layer {
  BRONZE,
  SILVER,
  GOLD,
  META;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
