package dev.medallion.lake.print;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.ValueText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Prints rows as they come, in bounded memory. A failed write is an {@link UncheckedIOException}.
 */
public final class RowPrinter implements AutoCloseable {
  private final List<Column> columns;
  private final ZoneId zone;
  private final Output output;
  private final RowFormatter formatter;

  private RowPrinter(List<Column> columns, ZoneId zone, Output output, RowFormatter formatter) {
    this.columns = columns;
    this.zone = zone;
    this.output = output;
    this.formatter = formatter;
  }

  /** The columns are a list, not a schema, because a query's result may repeat a name. */
  public static RowPrinter open(
      OutputFormat format, List<Column> columns, ZoneId zone, Output output) {
    RowFormatter formatter =
        switch (format) {
          case TABLE -> new TableFormatter(columns, output.writer());
          case CSV -> CsvFormatter.exact(columns, output);
          case JSON -> new JsonFormatter(columns, output.writer());
        };
    return new RowPrinter(columns, zone, output, formatter);
  }

  /** CSV in which no text can become a formula when a spreadsheet opens it. */
  public static RowPrinter forSpreadsheet(List<Column> columns, ZoneId zone, Output output) {
    return new RowPrinter(columns, zone, output, CsvFormatter.defused(columns, output));
  }

  /** Prints one row. Values beyond the columns are left out, and the array may be used again. */
  public void print(@Nullable Object[] row) {
    @Nullable String[] cells = new String[columns.size()];
    for (int i = 0; i < cells.length; i++) {
      Object value = row[i];
      cells[i] = value == null ? null : ValueText.of(value, columns.get(i).type(), zone);
    }
    try {
      formatter.row(cells);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Shows every row so far. A table holds its first rows back until then, to size its columns. */
  public void flush() {
    try {
      formatter.flush();
      output.writer().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Ends the text and flushes it. The output stays open. */
  @Override
  public void close() {
    try {
      formatter.end();
      output.writer().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
