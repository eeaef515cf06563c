package dev.medallion.watcher.read;

import dev.medallion.watcher.read.CsvSample.Line;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Tells title rows from the header, and the header from data. Rows are passed over as titles only
 * on evidence, since a data row taken for one would be lost.
 */
final class HeaderSearch {
  private static final int MOST_TITLE_ROWS = 50;
  private static final int ROWS_COMPARED = 20;
  private static final Pattern YEAR = Pattern.compile("(1[89]|2[01])[0-9][0-9]");

  private enum Kind {
    EMPTY,
    TEXT,
    NUMBER,
    TIME,
    BOOLEAN
  }

  private final CsvSample sample;
  private final List<Line> rows;

  HeaderSearch(CsvSample sample) {
    this.sample = sample;
    this.rows = sample.rows();
  }

  /** The header, which is the first row unless a later one is plainly it. */
  Line find() {
    if (spansTheBody(0) && !isComment(rows.get(0))) {
      return rows.get(0);
    }
    for (int i = 1; i < Math.min(rows.size(), MOST_TITLE_ROWS + 1); i++) {
      if (spansTheBody(i) && !isComment(rows.get(i))) {
        if (followsTitles(i)) {
          return rows.get(i);
        }
        if (rows.get(i).values() > 2) {
          break;
        }
      }
    }
    return rows.get(0);
  }

  /** Whether the row holds values like those below it, and nothing that names a column. */
  boolean isData(Line row) {
    List<String> cells = row.cells().stream().map(String::strip).filter(c -> !c.isEmpty()).toList();
    List<String> values = cells.stream().filter(cell -> kind(cell) != Kind.TEXT).toList();
    if (values.isEmpty() || areLabels(values, cells.size()) || namesAColumn(row)) {
      return false;
    }
    return IntStream.range(0, row.cells().size())
        .filter(column -> isValue(kind(row.cell(column))))
        .anyMatch(
            column -> {
              Kind below = kindBelow(row, column);
              return below == kind(row.cell(column))
                  || (below == Kind.EMPTY && values.size() == cells.size());
            });
  }

  /** Years head a pivot table, and 0, 1, 2 a data frame that has no names. */
  private static boolean areLabels(List<String> values, int cells) {
    boolean years =
        values.stream().allMatch(YEAR.asMatchPredicate())
            && values.size() > 1
            && values.stream().distinct().count() == values.size();
    return years
        || (values.size() == cells
            && cells > 1
            && IntStream.range(0, cells).allMatch(i -> values.get(i).equals(Integer.toString(i))));
  }

  private boolean spansTheBody(int index) {
    Line row = rows.get(index);
    List<Line> body = rows.subList((index + 1 + rows.size()) / 2, rows.size());
    int reach = CsvSample.usual(body.stream().map(Line::reach));
    boolean loneCell = row.values() == 1 && reach > 2;
    return row.reach() >= reach && !loneCell && !isLoneCellAboveWiderRow(index);
  }

  /** Catches a title when the rows below leave their last columns empty. */
  private boolean isLoneCellAboveWiderRow(int index) {
    Line row = rows.get(index);
    return row.reach() == 1
        && row.cells().size() > 1
        && rows.stream().skip(index + 1L).limit(MOST_TITLE_ROWS).anyMatch(r -> r.values() > 1);
  }

  private boolean followsTitles(int index) {
    Line header = rows.get(index);
    List<Line> titles = rows.subList(0, index).stream().filter(row -> !isComment(row)).toList();
    if (isData(header) || titles.stream().anyMatch(title -> title.values() >= header.values())) {
      return false;
    }
    if (titles.isEmpty() || header.afterEmptyRow() || namesAColumn(header)) {
      return true;
    }
    // What is left is all text, and may be one column of values such as "Smith, John".
    boolean prose = header.cell(1).startsWith(" ") && titles.get(0).cells().size() == 1;
    boolean even =
        rows.stream().skip(index).allMatch(row -> row.cells().size() == header.cells().size());
    return titles.stream().allMatch(title -> title.values() == 1)
        && (titles.get(0).cells().size() > 1 || (even && !prose && index * 2 <= rows.size()));
  }

  /** A header may start with # too, but then it is as wide as the rest. */
  private boolean isComment(Line row) {
    return row.cell(0).startsWith("#")
        && sample.width() > 1
        && (row.cells().size() != sample.width() || row.values() == 1);
  }

  /** Whether some word in the row stands above nothing but numbers, dates or booleans. */
  private boolean namesAColumn(Line row) {
    return IntStream.range(0, row.cells().size())
        .anyMatch(column -> kind(row.cell(column)) == Kind.TEXT && isValue(kindBelow(row, column)));
  }

  private Kind kindBelow(Line row, int column) {
    List<Kind> kinds =
        rows.stream()
            .filter(below -> below.index() > row.index())
            .limit(ROWS_COMPARED)
            .map(below -> kind(below.cell(column)))
            .filter(kind -> kind != Kind.EMPTY)
            .distinct()
            .toList();
    return kinds.isEmpty() ? Kind.EMPTY : kinds.size() == 1 ? kinds.get(0) : Kind.TEXT;
  }

  private static boolean isValue(Kind kind) {
    return kind != Kind.EMPTY && kind != Kind.TEXT;
  }

  private static Kind kind(String cell) {
    if (cell.isBlank()) {
      return Kind.EMPTY;
    }
    Evidence evidence = Evidence.of(cell);
    if (evidence.isAllNumbers()) {
      return Kind.NUMBER;
    }
    return evidence.isAllTimes() ? Kind.TIME : evidence.isAllBooleans() ? Kind.BOOLEAN : Kind.TEXT;
  }
}
