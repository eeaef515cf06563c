package dev.medallion.lake.print;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.ValueText;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Aligned columns for people. The first rows set the widths; a wider value later sticks out. */
final class TableFormatter implements RowFormatter {
  private static final int SAMPLE_ROWS = 1000;
  private static final int SAMPLE_CHARS = 4 << 20;
  private static final int WIDEST_PADDING = 100;
  private static final String GAP = "  ";

  private final List<Column> columns;
  private final Writer out;
  private final int[] widths;
  private final List<String[]> held = new ArrayList<>();
  private long heldChars;
  private boolean started;

  TableFormatter(List<Column> columns, Writer out) {
    this.columns = columns;
    this.out = out;
    this.widths = new int[columns.size()];
  }

  @Override
  public void row(@Nullable String[] cells) throws IOException {
    String[] shown = new String[cells.length];
    for (int i = 0; i < cells.length; i++) {
      String cell = cells[i];
      shown[i] = cell == null ? "null" : ValueText.printable(cell);
      heldChars += shown[i].length();
    }
    held.add(shown);
    if (held.size() >= SAMPLE_ROWS || heldChars >= SAMPLE_CHARS) {
      flush();
    }
  }

  @Override
  public void flush() throws IOException {
    if (!started) {
      started = true;
      header();
    }
    for (String[] row : held) {
      line(row);
    }
    held.clear();
    heldChars = 0;
  }

  private void header() throws IOException {
    String[] names = new String[widths.length];
    String[] rules = new String[widths.length];
    for (int i = 0; i < widths.length; i++) {
      names[i] = ValueText.printable(columns.get(i).name());
      int widest = width(names[i]);
      for (String[] row : held) {
        widest = Math.max(widest, width(row[i]));
      }
      widths[i] = Math.min(widest, WIDEST_PADDING);
      rules[i] = "-".repeat(widths[i]);
    }
    line(names);
    line(rules);
  }

  private void line(String[] cells) throws IOException {
    for (int i = 0; i < cells.length; i++) {
      String padding = " ".repeat(Math.max(0, widths[i] - width(cells[i])));
      out.write(i == 0 ? "" : GAP);
      if (columns.get(i).type().isNumeric()) {
        out.append(padding).append(cells[i]);
      } else {
        out.append(cells[i]).append(i == cells.length - 1 ? "" : padding);
      }
    }
    out.write('\n');
  }

  /** Terminal cells: none for a combining mark, and two for East Asian script and emoji. */
  private static int width(String text) {
    int cells = 0;
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      i += Character.charCount(c);
      cells += Character.getType(c) == Character.NON_SPACING_MARK ? 0 : isWide(c) ? 2 : 1;
    }
    return cells;
  }

  private static boolean isWide(int c) {
    return (c >= 0x2E80 && c <= 0xA4CF)
        || (c >= 0xAC00 && c <= 0xD7A3)
        || (c >= 0xFF01 && c <= 0xFF60)
        || (c >= 0x1F300 && c <= 0x1FAFF);
  }
}
