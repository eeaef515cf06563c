package dev.medallion.pipeline.file;

import dev.medallion.pipeline.Place;
import java.util.List;

/** A part of the YAML document, with aliases and merge keys resolved and scalars as written. */
sealed interface Value {
  Place place();

  /** Text. It is {@code plain} when it had no quotes, which is when it can mean null. */
  record Scalar(String text, boolean plain, Place place) implements Value {}

  record Sequence(List<Value> items, Place place) implements Value {}

  record Mapping(List<Entry> entries, Place place) implements Value {}

  /** One key of a mapping. {@code written} is the key and its value as the file has them. */
  record Entry(String key, Place place, Value value, String written) {}

  /** Whether nothing follows the key. */
  default boolean isBlank() {
    return this instanceof Scalar scalar && scalar.plain() && scalar.text().isEmpty();
  }

  default boolean isNull() {
    return this instanceof Scalar scalar
        && scalar.plain()
        && (scalar.text().equals("~") || scalar.text().equalsIgnoreCase("null"));
  }
}
