package dev.medallion.watcher.read;

import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** CSV, JSON Lines or a log, whose rows are mostly alike but now and then odd or broken. */
final class RandomText {
  private enum Format {
    CSV,
    JSON,
    LOG
  }

  private static final List<List<String>> USUAL =
      List.of(
          List.of("1", "22", "-3", "4000"),
          List.of("1.5", "22.25", "3", ""),
          List.of("1.234", "5.678"),
          List.of("2024-01-31", "2024-02-01"),
          List.of("01/02/2024", "03/04/2024", "25/04/2024"),
          List.of("Ann", "Zoë", "Köln", "a b", ""),
          List.of("two\nlines", "say \"hi\"", "a,b;c", "one\r\n\r\n1,2\n", "x"),
          List.of("true", "false"),
          List.of(""));
  private static final List<String> ODD =
      List.of(
          "1,5",
          "2.5",
          "007",
          "N/A",
          "$12.50",
          "1e5",
          "99999999999999999999",
          "word",
          " ",
          "\u00a0",
          "13/01/2024",
          "01/13/2024",
          "24/03/30",
          "2024-01-31 10:00:00",
          "\n",
          "\"",
          "é",
          "Total");

  private final Random random;
  private final Format format;
  private final Charset charset;
  private final String lineEnd;
  private final String separator;
  private final boolean quotesAll;
  private final String option;
  private final List<List<String>> columns = new ArrayList<>();
  private long count;

  RandomText(Random random) {
    this.random = random;
    this.format =
        any(
            List.of(
                Format.CSV,
                Format.CSV,
                Format.CSV,
                Format.CSV,
                Format.JSON,
                Format.JSON,
                Format.LOG));
    this.charset =
        Charset.forName(
            any(
                List.of(
                    "UTF-8",
                    "UTF-8",
                    "UTF-8",
                    "UTF-8",
                    "UTF-8",
                    "windows-1252",
                    "windows-1252",
                    "UTF-16LE")));
    this.lineEnd = any(List.of("\n", "\r\n"));
    this.separator = any(List.of(",", ",", ",", ";", "\t", ", "));
    this.quotesAll = random.nextInt(5) == 0;
    String csvOption =
        any(
            List.of(
                "skip_footer: 0",
                "skip_footer: 2",
                "skip_footer: 300",
                "header_row: 0",
                "comment: '#'",
                "null_values: [N/A]",
                "date_format: dd/MM/yyyy"));
    this.option =
        format == Format.LOG
            ? "format: text"
            : format == Format.CSV && random.nextBoolean() ? csvOption : "";
    IntStream.range(0, 1 + random.nextInt(5)).forEach(i -> columns.add(any(USUAL)));
  }

  String path() {
    return format == Format.JSON ? "a.jsonl" : "a.csv";
  }

  FileReaders readers() {
    return Surveyed.table(option);
  }

  byte[] start() {
    String mark = charset.name().startsWith("UTF") && random.nextInt(4) == 0 ? "\ufeff" : "";
    String title = random.nextInt(5) == 0 ? "Sales" + lineEnd : "";
    return (mark + (format == Format.CSV ? title + header() + lineEnd : "")).getBytes(charset);
  }

  /** At least so many bytes of rows with nothing odd. */
  byte[] plainRows(int bytes) {
    StringBuilder text = new StringBuilder();
    while (text.length() < bytes) {
      text.append(row(false)).append(lineEnd);
    }
    return text.toString().getBytes(charset);
  }

  byte[] rows(int rows) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int i = 0; i < rows; i++) {
      String line = random.nextInt(1_200) == 0 ? oddLine() : row(random.nextInt(900) == 0);
      bytes.writeBytes((line + lineEnd).getBytes(charset));
      if (random.nextInt(40_000) == 0) {
        bytes.write(0xFF);
      }
    }
    return bytes.toByteArray();
  }

  byte[] end() {
    String last =
        any(List.of("", "", row(false), total() + lineEnd, lineEnd + "Source: our own books"));
    return (format == Format.JSON ? "" : last).getBytes(charset);
  }

  private String oddLine() {
    if (format == Format.JSON) {
      return any(
          List.of(
              "",
              "null",
              "{\"late\": 1}",
              "{\"C0\": 5}",
              "{\"c0\": 1, \"C0\": 2}",
              "{\"c0\": 1, \"c0\": 2}",
              "{\"o\": {\"k\": \"x\", \"more\": [1.5]}}",
              "{\"o\": 1}",
              "[{\"c0\": 1}]",
              "{\n\"c0\": 1\n}",
              "{\"c0\": "));
    }
    return any(
        List.of(
            "",
            " ",
            separator,
            "\"\"",
            header(),
            total(),
            total() + lineEnd + header(),
            header() + lineEnd + "kg" + separator + "m",
            "# checked by Ann",
            "North total" + separator + "5",
            row(false) + separator + "more",
            row(false) + "\r" + row(false),
            "5\" nail",
            "\"a\" " + separator + "1",
            "\"open",
            "\"a\"b"));
  }

  private String header() {
    return IntStream.range(0, columns.size())
            .mapToObj(i -> "c" + i)
            .collect(Collectors.joining(separator))
        + separator
        + "n";
  }

  /** The last column is always 1, so this is its sum unless odd lines have come. */
  private String total() {
    return any(List.of("Total", "")) + separator.repeat(columns.size()) + count;
  }

  private String row(boolean isOdd) {
    count++;
    boolean isJson = format == Format.JSON;
    StringJoiner row = isJson ? new StringJoiner(",", "{", "}") : new StringJoiner(separator);
    int oddColumn = isOdd ? random.nextInt(columns.size()) : -1;
    for (int i = 0; i < columns.size(); i++) {
      String value = any(i == oddColumn ? ODD : columns.get(i));
      row.add(isJson ? "\"c" + i + "\":" + asJson(value) : asCsv(value));
    }
    return row.add(isJson ? "\"o\":{\"k\":" + count + "}" : "1").toString();
  }

  private String asCsv(String value) {
    return quotesAll || value.chars().anyMatch(c -> "\"\r\n,;".indexOf(c) >= 0)
        ? '"' + value.replace("\"", "\"\"") + '"'
        : value;
  }

  private static String asJson(String value) {
    return value.matches("-?[1-9][0-9.]*|true|false")
        ? value
        : '"' + value.replace("\"", "\\\"").replace("\n", "\\n").replace("\r", "\\r") + '"';
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
