package dev.medallion.watcher.read;

import com.fasterxml.jackson.core.JsonParser;
import dev.medallion.schemas.internal.NestedJson;
import dev.medallion.schemas.internal.NestedTypes;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.text.Spelling;
import dev.medallion.watcher.read.Fields.Syntax;
import dev.medallion.watcher.read.internal.values.ValueRules;
import java.io.IOException;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Infers a struct, array or map type for each column of a file that has objects or arrays. */
final class NestedInference {
  private final Map<Integer, NestedEvidence> columns = new TreeMap<>();
  private final BitSet withPlainValues = new BitSet();
  private final NestedEvidence.Room room;

  NestedInference(ValueRules rules) {
    this.room = new NestedEvidence.Room(rules);
  }

  void add(Fields row) throws IOException {
    for (int i = 0; i < row.count(); i++) {
      if (row.has(i) && row.syntax(i) != Syntax.NESTED) {
        withPlainValues.set(i);
      } else if (row.has(i)) {
        NestedEvidence column = columns.computeIfAbsent(i, unused -> new NestedEvidence(0));
        String json = row.text(i);
        while (!add(json, column)) {
          makeRoom();
        }
      }
    }
  }

  NestedInference copy() {
    NestedInference copy = new NestedInference(room.rules);
    columns.forEach((position, column) -> copy.columns.put(position, column.copy()));
    copy.withPlainValues.or(withPlainValues);
    copy.room.fields = room.fields;
    return copy;
  }

  /** See {@link Evidence#learned}. */
  List<Object> learned() {
    return List.of(
        withPlainValues.cardinality(),
        columns.values().stream().map(NestedEvidence::learned).toList());
  }

  boolean restsOnCounts() {
    return all().anyMatch(NestedEvidence::restsOnCounts);
  }

  /** The column with its nested type, and with the date order that its fields prove. */
  RawColumn settle(int position, RawColumn column) {
    NestedEvidence evidence = columns.get(position);
    if (evidence == null) {
      return column;
    }
    List<Spelling> dates =
        evidence.withAllBelow().map(part -> part.dates(room.rules.order())).toList();
    List<Spelling.Order> proven =
        dates.stream()
            .map(Spelling::order)
            .filter(order -> order != Spelling.Order.UNKNOWN)
            .distinct()
            .toList();
    Spelling.Order order =
        switch (proven.size()) {
          case 0 -> column.spelling().order();
          case 1 -> proven.get(0);
          default -> Spelling.Order.UNKNOWN;
        };
    List<String> patterns =
        dates.stream().flatMap(part -> part.patterns().stream()).distinct().toList();
    Spelling spelling = new Spelling(column.spelling().mark(), order).withPatterns(patterns);
    return new RawColumn(
            column.name(), column.stored(), column.inferred(), column.origin(), spelling)
        .holding(
            withPlainValues.get(position) ? column.inferred() : evidence.type(order),
            evidence.shape(order));
  }

  private boolean add(String json, NestedEvidence column) throws IOException {
    try (JsonParser parser = NestedJson.parser(json)) {
      parser.nextToken();
      return column.add(parser, room);
    }
  }

  /** Turns the object with the most keys into a map, which frees their fields. */
  private void makeRoom() {
    all().max(Comparator.comparingInt(NestedEvidence::keyCount)).orElseThrow().becomeMap();
    room.fields = NestedTypes.MAX_FIELDS - all().mapToInt(NestedEvidence::keyCount).sum();
  }

  private Stream<NestedEvidence> all() {
    return columns.values().stream().flatMap(NestedEvidence::withAllBelow);
  }
}
