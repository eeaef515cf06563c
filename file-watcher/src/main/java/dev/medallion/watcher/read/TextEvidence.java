package dev.medallion.watcher.read;

import dev.medallion.watcher.read.Fields.Syntax;
import dev.medallion.watcher.read.internal.values.ValueRules;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** What the rows of a text file have shown so far, column by column. */
final class TextEvidence {
  private final ValueRules rules;
  private final boolean infersNestedTypes;
  private final List<Evidence> columns = new ArrayList<>();
  private final ErrorCells errors = new ErrorCells();
  private final NestedInference nested;
  private long lastRow;

  TextEvidence(TextFile file, ValueRules rules) {
    this(rules, file.infersNestedTypes(), new NestedInference(rules));
  }

  private TextEvidence(ValueRules rules, boolean infersNestedTypes, NestedInference nested) {
    this.rules = rules;
    this.infersNestedTypes = infersNestedTypes;
    this.nested = nested;
  }

  /** Notes a row of data. */
  void add(Fields row, long number) throws IOException {
    lastRow = number;
    while (columns.size() < row.count()) {
      columns.add(new Evidence(rules));
    }
    for (int i = 0; i < row.count(); i++) {
      if (row.has(i)) {
        Syntax syntax = row.syntax(i);
        if (syntax == Syntax.ERROR) {
          errors.note(i);
          continue;
        }
        // An empty string shows that a column is text, and spares parsing the value.
        int end = syntax == Syntax.TEXT ? row.start(i) : row.end(i);
        boolean isString = syntax == Syntax.TEXT || syntax == Syntax.NESTED;
        columns
            .get(i)
            .add(row.bytes(), row.start(i), end, isString ? Syntax.STRING : syntax, number);
      }
    }
    if (infersNestedTypes) {
      nested.add(row);
    }
  }

  /** As many as the widest row has fields. */
  List<Evidence> columns() {
    return columns;
  }

  ErrorCells errors() {
    return errors;
  }

  NestedInference nested() {
    return nested;
  }

  /** The number of the row last added. */
  long lastRow() {
    return lastRow;
  }

  /** One on which to try more rows. It lacks the errors, which only a sheet has. */
  TextEvidence copy() {
    TextEvidence copy = new TextEvidence(rules, infersNestedTypes, nested.copy());
    columns.forEach(column -> copy.columns.add(column.copy()));
    return copy;
  }

  /** See {@link Evidence#learned}. */
  List<Object> learned() {
    return List.of(columns.stream().map(Evidence::learned).toList(), nested.learned());
  }

  /** Whether it has mattered how often something came, which {@link #learned} does not tell. */
  boolean restsOnCounts() {
    return columns.stream().anyMatch(Evidence::restsOnCounts) || nested.restsOnCounts();
  }
}
