package dev.medallion.pipeline;

/** A column name or an expression, with where it was written. */
public record Text(String value, Place place) {
  @Override
  public String toString() {
    return value;
  }
}
