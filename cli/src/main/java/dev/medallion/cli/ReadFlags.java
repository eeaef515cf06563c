package dev.medallion.cli;

import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.ReadOptions;
import dev.medallion.schemas.Column;
import java.nio.charset.Charset;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** A bronze table's read options, as flags. */
final class ReadFlags {
  @Option(
      names = "--input-format",
      paramLabel = "FORMAT",
      description = "The file's format: csv, json or parquet.")
  private @Nullable InputFormat format;

  @Option(
      names = "--date-order",
      paramLabel = "ORDER",
      description = "dmy or mdy, for dates that fit both.")
  private ReadOptions.@Nullable DateOrder dateOrder;

  @Option(
      names = "--separator",
      paramLabel = "CHARACTER",
      converter = Separator.class,
      description = "One character, or tab, comma, semicolon, pipe or space.")
  private @Nullable Character separator;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      converter = Encoding.class,
      description = "A character set, such as windows-1250.")
  private @Nullable Charset encoding;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      converter = DecimalMark.class,
      description = "\".\" or \",\", for numbers such as 1,234 that fit both.")
  private @Nullable Character decimal;

  @Option(
      names = "--header-row",
      paramLabel = "N",
      converter = Count.class,
      description = "The line that holds the names, from 1; 0 when there is none.")
  private @Nullable Integer headerRow;

  ReadOptions options() {
    return new ReadOptions(
        format == null ? null : ReadOptions.Format.valueOf(format.name()),
        dateOrder,
        separator,
        encoding,
        decimal,
        headerRow);
  }

  private enum InputFormat {
    CSV,
    JSON,
    PARQUET
  }

  static final class Separator implements ITypeConverter<Character> {
    private static final Map<String, String> NAMES =
        Map.of("tab", "\t", "\\t", "\t", "comma", ",", "semicolon", ";", "pipe", "|", "space", " ");

    @Override
    public Character convert(String text) {
      String separator = NAMES.getOrDefault(Column.fold(text), text);
      if (separator.length() != 1 || "\"\r\n".contains(separator)) {
        throw new TypeConversionException(
            "give one character that is no quote or line break, or its name, such as tab");
      }
      return separator.charAt(0);
    }
  }

  static final class DecimalMark implements ITypeConverter<Character> {
    @Override
    public Character convert(String text) {
      if (!text.equals(".") && !text.equals(",")) {
        throw new TypeConversionException("give \".\" or \",\"");
      }
      return text.charAt(0);
    }
  }

  static final class Encoding implements ITypeConverter<Charset> {
    @Override
    public Charset convert(String name) {
      try {
        return Charset.forName(name);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(
            "no encoding is named \"%s\".%s"
                .formatted(name, Nearest.hint(name, Charset.availableCharsets().keySet())));
      }
    }
  }

  static final class Count implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      if (!text.matches("[0-9]{1,9}")) {
        throw new TypeConversionException("give a whole number, 0 or more");
      }
      return Integer.valueOf(text);
    }
  }
}
