package dev.medallion.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.util.List;

/** Compares two query results in CSV: row by row, and numbers within a tolerance. */
final class ExpectedRows {
  private static final double RELATIVE_TOLERANCE = 1e-9;

  private ExpectedRows() {}

  static void assertSame(String what, String actual, String expected, double tolerance) {
    List<List<String>> got = parse(actual);
    List<List<String>> wanted = parse(expected);
    assertThat(got.get(0).toString()).as(what).isEqualToIgnoringCase(wanted.get(0).toString());
    for (int row = 1; row < Math.min(got.size(), wanted.size()); row++) {
      assertThat(got.get(row))
          .as("row %d of %s", row, what)
          .usingElementComparator((a, b) -> same(a, b, tolerance) ? 0 : a.compareTo(b))
          .containsExactlyElementsOf(wanted.get(row));
    }
    assertThat(got.size() - 1).as("the rows of %s", what).isEqualTo(wanted.size() - 1);
  }

  private static boolean same(String a, String b, double tolerance) {
    try {
      double wanted = Double.parseDouble(b);
      return Math.abs(Double.parseDouble(a) - wanted)
          <= Math.max(tolerance, RELATIVE_TOLERANCE * Math.abs(wanted));
    } catch (NumberFormatException e) {
      return a.equals(b);
    }
  }

  private static List<List<String>> parse(String csv) {
    return CsvReader.builder().skipEmptyLines(false).ofCsvRecord(csv).stream()
        .map(CsvRecord::getFields)
        .toList();
  }
}
