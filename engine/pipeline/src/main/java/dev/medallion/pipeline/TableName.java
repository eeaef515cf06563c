package dev.medallion.pipeline;

import java.util.Arrays;
import java.util.Optional;

/** A table's full name, such as silver.trips, spelled as its definition spells it. */
public record TableName(Layer layer, String name) {
  /** Reads "layer.name"; empty when it does not start with a layer. */
  public static Optional<TableName> parse(String text) {
    int dot = text.indexOf('.');
    return Arrays.stream(Layer.values())
        .filter(layer -> dot > 0 && layer.toString().equalsIgnoreCase(text.substring(0, dot)))
        .findFirst()
        .map(layer -> new TableName(layer, text.substring(dot + 1)));
  }

  @Override
  public String toString() {
    return layer + "." + name;
  }
}
