package dev.medallion.pipeline.file;

import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Place;
import dev.medallion.pipeline.Text;
import dev.medallion.schemas.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A value at a key path, read as the kind that the caller expects. Variables are expanded only
 * here, so a value that is never read needs none of them set.
 */
record Setting(String path, Value.Entry entry, Variables variables) {
  private static final Map<String, Boolean> FLAGS =
      Map.of("true", true, "yes", true, "on", true, "false", false, "no", false, "off", false);

  static Setting root(Value tree, Variables variables) {
    return new Setting("", new Value.Entry("", tree.place(), tree, ""), variables);
  }

  String key() {
    return entry.key();
  }

  Place place() {
    return entry.place();
  }

  Value value() {
    return entry.value();
  }

  boolean isMapping() {
    return value() instanceof Value.Mapping;
  }

  /** An error whose sentence has this setting as its subject. */
  PipelineException error(String predicate) {
    return errorAt(place(), predicate);
  }

  PipelineException errorAt(Place place, String predicate) {
    return new PipelineException(place, (path.isEmpty() ? "the pipeline" : path) + " " + predicate);
  }

  Section section(SectionKeys keys) {
    if (!isMapping() && !value().isBlank() && !value().isNull()) {
      throw wrongKind("a mapping with the keys " + String.join(", ", keys.names()));
    }
    return new Section(this, keys);
  }

  /** The entries of a mapping whose keys the user chooses. */
  List<Setting> entries() {
    if (value().isBlank() || value().isNull()) {
      return List.of();
    }
    if (!(value() instanceof Value.Mapping mapping)) {
      throw wrongKind("a mapping of \"name: value\" entries");
    }
    List<Setting> entries = new ArrayList<>();
    for (Value.Entry child : mapping.entries()) {
      int colon = child.key().indexOf(':');
      if (colon > 0 && child.value().isBlank()) {
        throw errorAt(
            child.place(),
            "needs a space after \"%s:\".".formatted(child.key().substring(0, colon)));
      }
      entries.add(
          new Setting(path.isEmpty() ? child.key() : path + "." + child.key(), child, variables));
    }
    return entries;
  }

  /** The items of a list. Anything else counts as a list of one. */
  List<Setting> items() {
    if (!(value() instanceof Value.Sequence list)) {
      return List.of(this);
    }
    return list.items().stream()
        .map(item -> new Setting(path, new Value.Entry(key(), item.place(), item, ""), variables))
        .toList();
  }

  /** The text with its variables expanded and its spaces kept. It may be empty. */
  String exactString() {
    if (!(value() instanceof Value.Scalar scalar)) {
      throw wrongKind("a single value");
    }
    return variables.expand(scalar.text(), this);
  }

  String string() {
    String text = exactString().strip();
    if (text.isEmpty()) {
      throw error("has no value.");
    }
    return text;
  }

  Text text() {
    return new Text(string(), place());
  }

  /** One name or a list of them, at least one and none twice. */
  List<Text> names() {
    List<Text> names = items().stream().map(Setting::text).toList();
    if (names.isEmpty()) {
      throw error("needs at least one name.");
    }
    Names.requireDistinct(names, this);
    return names;
  }

  int integer(int min, int max) {
    String text = string();
    String digits = text.replace("_", "");
    if (digits.matches("[+-]?\\d{1,18}")) {
      long number = Long.parseLong(digits);
      if (number >= min && number <= max) {
        return (int) number;
      }
    }
    String range = max == Integer.MAX_VALUE ? "from " + min + " up" : "from " + min + " to " + max;
    throw error("must be a whole number %s, not \"%s\".".formatted(range, text));
  }

  int positive() {
    return integer(1, Integer.MAX_VALUE);
  }

  boolean flag() {
    Boolean flag = FLAGS.get(word());
    if (flag == null) {
      throw error("must be true or false, not \"%s\".".formatted(string()));
    }
    return flag;
  }

  /** The text in lower case, to compare with fixed words. */
  String word() {
    return Column.fold(string());
  }

  <E extends Enum<E>> E choice(Class<E> choices) {
    List<E> constants = List.of(choices.getEnumConstants());
    List<String> words = constants.stream().map(choice -> Column.fold(choice.name())).toList();
    int index = words.indexOf(word());
    if (index < 0) {
      throw notOneOf(words);
    }
    return constants.get(index);
  }

  PipelineException notOneOf(List<String> words) {
    return error(
        "cannot be \"%s\": the choices are %s.%s"
            .formatted(string(), String.join(", ", words), Nearest.hint(string(), words)));
  }

  private PipelineException wrongKind(String expected) {
    String found =
        isMapping() ? "a mapping" : value() instanceof Value.Sequence ? "a list" : "a single value";
    return error("must be %s, not %s.".formatted(expected, found));
  }
}
