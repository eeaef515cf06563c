package dev.medallion.lake.print;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.ValueText;
import java.io.IOException;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** CSV with a header, in which null is an empty field and the empty string a quoted one. */
final class CsvFormatter implements RowFormatter {
  private static final String FORMULA_STARTS = "=+-@\t\r";
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d++(\\.\\d*+)?|\\.\\d++)([eE][+-]?\\d++)?");

  private final List<Column> columns;
  private final UnaryOperator<String> text;
  private final CsvWriter csv;

  private CsvFormatter(List<Column> columns, Output output, UnaryOperator<String> text) {
    this.columns = columns;
    this.text = text;
    this.csv =
        CsvWriter.builder()
            .quoteStrategy(QuoteStrategies.EMPTY)
            .lineDelimiter(LineDelimiter.LF)
            .build(output.writer());
    csv.writeRecord(columns.stream().map(Column::name).map(text).toList());
  }

  static CsvFormatter exact(List<Column> columns, Output output) {
    return new CsvFormatter(
        columns, output, output.terminal() ? ValueText::printable : UnaryOperator.identity());
  }

  static CsvFormatter defused(List<Column> columns, Output output) {
    return new CsvFormatter(columns, output, CsvFormatter::defuse);
  }

  @Override
  public void row(@Nullable String[] cells) {
    CsvWriter.CsvWriterRecord line = csv.writeRecord();
    for (int i = 0; i < cells.length; i++) {
      String cell = cells[i];
      boolean isText = columns.get(i).type().kind() == ColumnType.Kind.STRING;
      line.writeField(cell != null && isText ? text.apply(cell) : cell);
    }
    line.endRecord();
  }

  @Override
  public void flush() throws IOException {
    csv.flush();
  }

  /** A leading apostrophe tells a spreadsheet that the cell is text. */
  private static String defuse(String text) {
    boolean isFormula =
        !text.isEmpty()
            && FORMULA_STARTS.indexOf(text.charAt(0)) >= 0
            && !NUMBER.matcher(text).matches();
    return isFormula ? "'" + text : text;
  }
}
