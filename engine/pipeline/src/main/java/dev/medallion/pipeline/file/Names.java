package dev.medallion.pipeline.file;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Text;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.text.ColumnNames;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The rules for the names that a pipeline file gives to things. */
final class Names {
  private static final int MAX_LENGTH = 80;

  private Names() {}

  /** The name of a pipeline or an export, which becomes part of topic and group names. */
  static String label(String name, Setting setting) {
    if (!name.matches("\\w[\\w-]*") || name.length() > MAX_LENGTH) {
      throw unsafe(name, setting, "ASCII letters, digits, _ and -");
    }
    return name;
  }

  static TableName table(Layer layer, Setting table) {
    if (!table.key().matches("\\w+") || table.key().length() > MAX_LENGTH) {
      throw unsafe(table.key(), table, "ASCII letters, digits and _");
    }
    return new TableName(layer, table.key());
  }

  private static PipelineException unsafe(String name, Setting setting, String allowed) {
    String safe = name.replaceAll("\\W+", "_");
    return new PipelineException(
        setting.place(),
        "\"%s\" cannot name folders and topics: use at most %s %s.%s"
            .formatted(
                name,
                MAX_LENGTH,
                allowed,
                safe.length() > MAX_LENGTH || safe.isEmpty()
                    ? ""
                    : Nearest.hint(name, List.of(safe))));
  }

  /** A column that the pipeline makes, whose name Delta must be able to hold. */
  static String outputColumn(String name, Setting setting) {
    String safe = ColumnNames.clean(name);
    if (name.isEmpty() || !safe.equals(name)) {
      throw setting.error(
          "cannot make a column named \"%s\": Delta allows no white space and none of ,;{}()=.%s"
              .formatted(name, safe.isEmpty() ? "" : Nearest.hint(name, List.of(safe))));
    }
    return name;
  }

  static void requireDistinctKeys(Setting mapping) {
    requireDistinct(
        mapping.entries().stream().map(entry -> new Text(entry.key(), entry.place())).toList(),
        mapping);
  }

  static void requireDistinct(List<Text> names, Setting owner) {
    Map<String, Text> seen = new HashMap<>();
    for (Text name : names) {
      Text first = seen.putIfAbsent(Column.fold(name.value()), name);
      if (first != null) {
        throw owner.errorAt(
            name.place(),
            first.value().equals(name.value())
                ? "has \"%s\" twice.".formatted(name)
                : "has both \"%s\" and \"%s\", and letter case does not tell names apart."
                    .formatted(first, name));
      }
    }
  }
}
