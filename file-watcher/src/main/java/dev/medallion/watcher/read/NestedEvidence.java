package dev.medallion.watcher.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.internal.NestedTypes;
import dev.medallion.schemas.text.Spelling;
import dev.medallion.watcher.read.Fields.Syntax;
import dev.medallion.watcher.read.internal.values.ValueRules;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the JSON values at one path, such as {@code lines[].qty}, have shown of their type. */
final class NestedEvidence {
  /** How many more fields the objects of a file may have, and what their values are judged by. */
  static final class Room {
    final ValueRules rules;
    int fields = NestedTypes.MAX_FIELDS;

    Room(ValueRules rules) {
      this.rules = rules;
    }
  }

  /** A number or a date, an address, a path, or an id in hex such as a UUID. */
  private static final Pattern DATA =
      Pattern.compile("-?\\d[\\d\\s.,:+TZ-]*|.+@.+|.*/.*|(?=.*\\d)[\\p{XDigit}-]{16,}|.{100,}");

  /** An object with this many keys in a file is a map if it seldom has more than a few of them. */
  private static final int MANY_KEYS = 50;

  private static final int SELDOM = 10;

  private final int depth;
  private final Map<String, NestedEvidence> fields = new LinkedHashMap<>();
  private @Nullable Evidence plain;
  private @Nullable NestedEvidence elements;

  /** Set once its objects are taken for maps. The type is that of their values before then. */
  private @Nullable NestedEvidence mapValues;

  private ColumnType earlierValues = ColumnType.VOID;
  private boolean tooDeep;
  private long objects;
  private long entries;
  private boolean countsHaveMattered;

  NestedEvidence(int depth) {
    this.depth = depth;
  }

  /** Notes the value that the parser is on. False, midway, when a new field finds no room. */
  boolean add(JsonParser json, Room room) throws IOException {
    JsonToken token = json.currentToken();
    if (token.isStructStart() && depth == NestedTypes.MAX_DEPTH) {
      tooDeep = true;
      json.skipChildren();
    } else if (token == JsonToken.START_OBJECT) {
      return addObject(json, room);
    } else if (token == JsonToken.START_ARRAY) {
      return addArray(json, room);
    } else if (token != JsonToken.VALUE_NULL) {
      plain = plain == null ? new Evidence(room.rules) : plain;
      if (!plain.isText()) {
        byte[] text = json.getText().getBytes(UTF_8);
        plain.add(
            text,
            0,
            text.length,
            token == JsonToken.VALUE_STRING ? Syntax.STRING : Syntax.LITERAL,
            0);
      }
    }
    return true;
  }

  /** Values of several kinds, such as numbers and objects, are text. */
  ColumnType type(Spelling.Order order) {
    ColumnType type = tooDeep ? ColumnType.STRING : ColumnType.VOID;
    if (plain != null) {
      type = NestedTypes.unite(type, plain.type(new Spelling(Spelling.Mark.POINT, order)));
    }
    if (elements != null) {
      type = NestedTypes.unite(type, ColumnType.array(elements.type(order)));
    }
    return objects == 0 ? type : NestedTypes.unite(type, objectType(part -> part.type(order)));
  }

  /** Of values of several kinds, only the objects count, or else the arrays. */
  ColumnType shape(Spelling.Order order) {
    if (objects > 0) {
      return objectType(part -> part.shape(order));
    }
    return elements == null ? type(order) : ColumnType.array(elements.shape(order));
  }

  /** How its plain values are spelled, if they are dates. */
  Spelling dates(Spelling.Order expected) {
    Spelling own = plain == null ? Spelling.UNKNOWN : plain.spelling(expected);
    return plain != null && (plain.isAllTimes() || plain.type(own).isTemporal())
        ? own
        : Spelling.UNKNOWN;
  }

  NestedEvidence copy() {
    NestedEvidence copy = new NestedEvidence(depth);
    fields.forEach((key, field) -> copy.fields.put(key, field.copy()));
    copy.plain = plain == null ? null : plain.copy();
    copy.elements = elements == null ? null : elements.copy();
    copy.mapValues = mapValues == null ? null : mapValues.copy();
    copy.earlierValues = earlierValues;
    copy.tooDeep = tooDeep;
    copy.objects = objects;
    copy.entries = entries;
    return copy;
  }

  /** See {@link Evidence#learned}. It leaves out how many objects and entries there have been. */
  List<Object> learned() {
    return List.of(
        tooDeep,
        objects > 0,
        plain == null ? List.of() : plain.learned(),
        elements == null ? List.of() : elements.learned(),
        mapValues == null ? List.of() : mapValues.learned(),
        fields.values().stream().map(NestedEvidence::learned).toList());
  }

  /** Of this path alone, and only once its type has been asked for. */
  boolean restsOnCounts() {
    return countsHaveMattered || (plain != null && plain.restsOnCounts());
  }

  int keyCount() {
    return fields.size();
  }

  void becomeMap() {
    earlierValues = united(keys(part -> part.type(Spelling.Order.UNKNOWN)));
    countsHaveMattered = withAllBelow().anyMatch(NestedEvidence::restsOnCounts);
    fields.clear();
    mapValues = new NestedEvidence(depth + 1);
  }

  Stream<NestedEvidence> withAllBelow() {
    Stream<NestedEvidence> parts =
        Stream.concat(
            fields.values().stream(), Stream.of(elements, mapValues).filter(Objects::nonNull));
    return Stream.concat(Stream.of(this), parts.flatMap(NestedEvidence::withAllBelow));
  }

  private boolean addArray(JsonParser json, Room room) throws IOException {
    elements = elements == null ? new NestedEvidence(depth + 1) : elements;
    while (json.nextToken() != JsonToken.END_ARRAY) {
      if (!elements.add(json, room)) {
        return false;
      }
    }
    return true;
  }

  private boolean addObject(JsonParser json, Room room) throws IOException {
    objects++;
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      entries++;
      NestedEvidence field = mapValues == null ? fields.get(key) : mapValues;
      if (field == null) {
        if (room.fields == 0) {
          return false;
        }
        room.fields--;
        field = new NestedEvidence(depth + 1);
        fields.put(key, field);
      }
      json.nextToken();
      if (!field.add(json, room)) {
        return false;
      }
    }
    return true;
  }

  private ColumnType objectType(Function<NestedEvidence, ColumnType> typeOf) {
    if (mapValues != null) {
      return ColumnType.map(
          ColumnType.STRING, NestedTypes.unite(earlierValues, typeOf.apply(mapValues)));
    }
    List<Column> keys = keys(typeOf);
    return keysAreData(keys)
        ? ColumnType.map(ColumnType.STRING, united(keys))
        : NestedTypes.struct(keys);
  }

  /**
   * Most keys look like data, or else there are many rare ones. Rare keys whose values differ in
   * kind are rather the fields of many sorts of event.
   */
  private boolean keysAreData(List<Column> keys) {
    long likeData = keys.stream().filter(key -> DATA.matcher(key.name()).matches()).count();
    if (2 * likeData > keys.size()) {
      return true;
    }
    long kinds =
        keys.stream()
            .map(Column::type)
            .filter(type -> !type.equals(ColumnType.VOID))
            .map(type -> type.isNumeric() ? ColumnType.Kind.DOUBLE : type.kind())
            .distinct()
            .count();
    boolean mayBeMap = keys.size() >= MANY_KEYS && kinds <= 1;
    countsHaveMattered |= mayBeMap;
    return mayBeMap && entries * SELDOM < objects * keys.size();
  }

  private List<Column> keys(Function<NestedEvidence, ColumnType> typeOf) {
    List<Column> keys = new ArrayList<>();
    fields.forEach((key, field) -> keys.add(new Column(key, typeOf.apply(field))));
    return keys;
  }

  private static ColumnType united(List<Column> keys) {
    return NestedTypes.valuesOf(ColumnType.struct(keys));
  }
}
