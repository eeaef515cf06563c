package dev.medallion.pipeline.file;

import dev.medallion.pipeline.NamedExpression;
import dev.medallion.pipeline.Text;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the keys that name new columns: {@code columns}, {@code measures} and {@code group_by}. */
final class OutputColumns {
  private static final String PART = "(?:[\\p{L}\\p{M}\\p{N}_]++|`(?:[^`]++|``)++`)";
  private static final Pattern NAME_PART = Pattern.compile(PART);
  private static final Pattern COLUMN = Pattern.compile(PART + "(?:\\." + PART + "){0,2}");

  private OutputColumns() {}

  /** A mapping of names to expressions, or a list of such mappings. */
  static List<NamedExpression> named(Section section, String key) {
    return section.items(key).stream().flatMap(OutputColumns::named).toList();
  }

  static List<NamedExpression> groupBy(Section section) {
    return section.items("group_by").stream()
        .flatMap(item -> item.isMapping() ? named(item) : Stream.of(bare(item)))
        .toList();
  }

  private static Stream<NamedExpression> named(Setting mapping) {
    return mapping.entries().stream()
        .map(entry -> new NamedExpression(Names.outputColumn(entry.key(), entry), entry.text()));
  }

  /** Quoted, so that a column called "order" or "2024" is not read as a keyword or a number. */
  private static NamedExpression bare(Setting item) {
    String text = item.string();
    if (!COLUMN.matcher(text).matches()) {
      throw item.error(
          text.matches("[\\w\\s]+(,[\\w\\s]+)+")
              ? "needs brackets around a list: [%s].".formatted(text)
              : "needs a name for the expression: write {name: \"%s\"}.".formatted(text));
    }
    List<String> parts =
        NAME_PART
            .matcher(text)
            .results()
            .map(part -> part.group().startsWith("`") ? part.group() : "`" + part.group() + "`")
            .toList();
    String name = SqlTokens.unquote(parts.get(parts.size() - 1));
    return new NamedExpression(
        Names.outputColumn(name, item), new Text(String.join(".", parts), item.place()));
  }
}
