package dev.medallion.pipeline.file;

import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Place;
import dev.medallion.schemas.Column;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Lays {@code --env} and {@code --set} over the file: mappings merge, and the rest replaces. */
final class Overlays {
  private static final Pattern PROPERTY =
      Pattern.compile("(kafka\\.(?:topic_)?properties|export\\.[^.]+\\.properties)\\.(.+)");

  private Overlays() {}

  static Value withEnvironment(Setting root, @Nullable String env) {
    Map<String, Setting> environments = new LinkedHashMap<>();
    for (Setting environment : root.section(SectionKeys.PIPELINE).entries("environments")) {
      environment.section(SectionKeys.ENVIRONMENT);
      SectionKeys.ENVIRONMENT.checkThroughout(environment);
      environments.put(environment.key(), environment);
    }
    if (env == null) {
      return root.value();
    }
    Setting chosen = environments.get(env);
    if (chosen == null) {
      throw new PipelineException(
          "--env: %s has no environment \"%s\".%s"
              .formatted(root.place().file(), env, Nearest.hint(env, environments.keySet())));
    }
    return chosen.isMapping() ? merge(root.value(), chosen.value()) : root.value();
  }

  static Value withOverride(Value tree, String override) {
    int equals = override.indexOf('=');
    String path = equals < 0 ? "" : override.substring(0, equals).strip();
    List<String> keys = keys(path);
    if (keys.contains("")) {
      // Only the leading key is shown, since what follows may be a secret.
      throw new PipelineException(
          "--set %s: write key.path=value, as in --set kafka.partitions=4."
              .formatted(override.replaceFirst("(?s)[^\\w.].*", "")));
    }
    Place place = new Place("--set " + path, 0);
    if (keys.get(0).equals("environments")) {
      throw new PipelineException(place, "set the key itself; --set is applied after --env.");
    }
    String text = override.substring(equals + 1);
    Value value =
        text.matches("(?s)\\[.*]|\\{.*}")
            ? YamlTree.parse(text, line -> place)
            : new Value.Scalar(text, true, place);
    return set(tree, keys, new Value.Entry(path, place, value, override));
  }

  /**
   * Splits a path at its dots, except within the name of a client property:
   * kafka.properties.linger.ms has three keys.
   */
  private static List<String> keys(String path) {
    Matcher property = PROPERTY.matcher(path);
    boolean isProperty = property.matches();
    List<String> keys =
        new ArrayList<>(List.of((isProperty ? property.group(1) : path).split("\\.", -1)));
    if (isProperty) {
      keys.add(property.group(2));
    }
    return keys;
  }

  private static Value set(Value base, List<String> keys, Value.Entry override) {
    if (keys.isEmpty()) {
      return merge(base, override.value());
    }
    String key = keys.get(0);
    List<String> rest = keys.subList(1, keys.size());
    Place place = override.place();
    if (base instanceof Value.Sequence list) {
      List<Value> items = new ArrayList<>(list.items());
      int index = key.matches("\\d{1,9}") ? Integer.parseInt(key) : items.size();
      if (index >= items.size()) {
        throw new PipelineException(
            place,
            "\"%s\" is no position in a list of %s. Positions count from 0."
                .formatted(key, items.size()));
      }
      items.set(index, set(items.get(index), rest, override));
      return new Value.Sequence(items, list.place());
    }
    List<Value.Entry> entries =
        new ArrayList<>(base instanceof Value.Mapping mapping ? mapping.entries() : List.of());
    int index = indexOf(entries, key);
    Value old = index < 0 ? new Value.Scalar("", true, place) : entries.get(index).value();
    Value.Entry entry = new Value.Entry(key, place, set(old, rest, override), override.written());
    if (index < 0 && rest.isEmpty() && override.value().isBlank()) {
      entry = new Value.Entry(key, place, new Value.Scalar("null", true, place), "");
    }
    put(entries, index, entry);
    return new Value.Mapping(entries, base.place());
  }

  private static Value merge(Value base, Value over) {
    if (!(base instanceof Value.Mapping below) || !(over instanceof Value.Mapping above)) {
      return over;
    }
    List<Value.Entry> entries = new ArrayList<>(below.entries());
    for (Value.Entry entry : above.entries()) {
      int index = indexOf(entries, entry.key());
      Value value = index < 0 ? entry.value() : merge(entries.get(index).value(), entry.value());
      put(entries, index, new Value.Entry(entry.key(), entry.place(), value, entry.written()));
    }
    return new Value.Mapping(entries, below.place());
  }

  private static void put(List<Value.Entry> entries, int index, Value.Entry entry) {
    Value value = entry.value();
    if (index < 0) {
      entries.add(entry);
    } else if (value.isNull() || value.isBlank()) {
      entries.remove(index);
    } else {
      Value.Entry old = entries.get(index);
      boolean merged = old.value() instanceof Value.Mapping && value instanceof Value.Mapping;
      String written =
          "%s\n# Changed by %s:\n%s".formatted(old.written(), entry.place(), entry.written());
      entries.set(
          index, new Value.Entry(old.key(), merged ? old.place() : entry.place(), value, written));
    }
  }

  private static int indexOf(List<Value.Entry> entries, String key) {
    return entries.stream()
        .map(entry -> Column.fold(entry.key()))
        .toList()
        .indexOf(Column.fold(key));
  }
}
