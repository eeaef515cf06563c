package dev.medallion.watcher.read;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.text.ColumnNames;
import dev.medallion.schemas.text.RawColumn.Origin;
import dev.medallion.watcher.read.TextFile.Heading;
import dev.medallion.watcher.read.internal.MalformedContent;
import dev.medallion.watcher.read.internal.memory.KnownNames;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Gives each key of a file's objects a column. Keys that differ only in letter case or punctuation
 * share a column, unless one object has both or the table knows them to be apart. A key can lose
 * its column in the middle of a file, which {@link FileReaders} then surveys again.
 */
final class JsonKeys {
  private final Settings settings;
  private final KnownNames known;
  private final ColumnNames taken = new ColumnNames();
  private final List<String> names = new ArrayList<>();
  private final Map<String, Integer> byKey = new LinkedHashMap<>();
  private final Map<String, Integer> byName = new HashMap<>();
  private final BitSet inThisObject = new BitSet();

  /** For each column, the key that last gave it a value. */
  private final List<String> lastKeys = new ArrayList<>();

  /** The further columns of a key that one object has twice or more. */
  private final Map<String, List<Integer>> repeats = new HashMap<>();

  private long keyCharacters;

  JsonKeys(Settings settings) {
    this.settings = settings;
    this.known = settings.memory().names();
  }

  /** One that gives the known keys the same columns. The names of its new columns do not count. */
  JsonKeys copy() {
    JsonKeys copy = new JsonKeys(settings);
    copy.names.addAll(names);
    copy.byKey.putAll(byKey);
    copy.byName.putAll(byName);
    copy.lastKeys.addAll(lastKeys);
    repeats.forEach((key, columns) -> copy.repeats.put(key, new ArrayList<>(columns)));
    copy.keyCharacters = keyCharacters;
    return copy;
  }

  /** See {@link Evidence#learned}. A key changes its column only for a new one. */
  List<Object> learned() {
    return List.of(names.size(), byKey.size());
  }

  void beginObject() {
    inThisObject.clear();
  }

  int column(String key) throws MalformedContent {
    Integer own = byKey.get(key);
    int column = own != null ? own : firstColumn(key);
    if (inThisObject.get(column)) {
      column = lastKeys.get(column).equals(key) ? repeat(key) : separate(key, column);
    }
    inThisObject.set(column);
    lastKeys.set(column, key);
    return column;
  }

  List<Heading> headings() {
    List<List<String>> keys = names.stream().<List<String>>map(name -> new ArrayList<>()).toList();
    byKey.forEach((key, column) -> keys.get(column).add(key));
    repeats.forEach((key, columns) -> columns.forEach(column -> keys.get(column).add(key)));
    return IntStream.range(0, names.size())
        .mapToObj(i -> new Heading(names.get(i), Origin.VALUE, keys.get(i)))
        .toList();
  }

  private int firstColumn(String key) throws MalformedContent {
    List<String> remembered = known.columnsOf(key);
    int column = columnNamed(remembered.isEmpty() ? ColumnNames.clean(key) : remembered.get(0));
    // Only so many spellings are remembered, since a file could hold any number.
    if (keyCharacters < settings.limits().rowBytes()) {
      keyCharacters += key.length() + 64;
      byKey.put(key, column);
    }
    return column;
  }

  /** Two keys of one object want the same column. The one that had it first keeps it. */
  private int separate(String key, int column) throws MalformedContent {
    String other = lastKeys.get(column);
    String first =
        known.rank(key) != known.rank(other)
            ? known.rank(key) < known.rank(other) ? key : other
            : byKey.keySet().stream()
                .filter(each -> each.equals(key) || each.equals(other))
                .findFirst()
                .orElse(other);
    String second = first.equals(key) ? other : key;
    if (!byKey.containsKey(second)) {
      return repeat(key);
    }
    int added = add(ColumnNames.clean(second));
    byKey.put(second, added);
    return second.equals(key) ? added : column;
  }

  private int repeat(String key) throws MalformedContent {
    List<String> remembered = known.columnsOf(key);
    List<Integer> spare = repeats.computeIfAbsent(key, first -> new ArrayList<>());
    for (int column : spare) {
      if (!inThisObject.get(column)) {
        return column;
      }
    }
    int nth = spare.size() + 1;
    int column = add(nth < remembered.size() ? remembered.get(nth) : ColumnNames.clean(key));
    spare.add(column);
    return column;
  }

  private int columnNamed(String name) throws MalformedContent {
    Integer column = byName.get(Column.fold(name));
    if (column == null) {
      column = add(name);
      byName.put(Column.fold(name), column);
    }
    return column;
  }

  private int add(String name) throws MalformedContent {
    if (names.size() >= settings.limits().columns()) {
      throw settings.tooManyColumns();
    }
    int column = names.size();
    names.add(known.takeNew(name.isEmpty() ? ColumnNames.byPosition(column) : name, taken));
    lastKeys.add("");
    return column;
  }
}
