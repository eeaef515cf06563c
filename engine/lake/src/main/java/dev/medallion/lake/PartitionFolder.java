package dev.medallion.lake;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/**
 * Names the folder of a partition as Hive does, such as {@code day=2024-03-01/city=S%C3%A3o/}. The
 * name is only for people: readers take the values from the log. So it is ASCII that every disk and
 * bucket takes, and a long value is cut short.
 */
final class PartitionFolder {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  /** A disk allows 255 bytes in a name, and S3 1,024 in a whole key. */
  private static final int LONGEST_NAME = 200;

  private static final int LONGEST_PATH = 600;

  private PartitionFolder() {}

  /** Empty for no columns, and otherwise ends in a slash. */
  static String of(List<String> columns, Map<String, String> values) {
    StringBuilder path = new StringBuilder();
    for (String column : columns) {
      int room = Math.min(LONGEST_NAME, LONGEST_PATH / columns.size());
      String name = escaped(column, Math.max(room / 2, 3));
      String value = values.getOrDefault(column, "");
      path.append(name)
          .append('=')
          .append(
              value.isEmpty() ? PartitionValues.HIVE_NULL : escaped(value, room - name.length()))
          .append('/');
    }
    return path.toString();
  }

  /** A key as the log spells it, which is a URI. Our keys have no other character to escape. */
  static String inLog(String key) {
    return key.replace("%", "%25");
  }

  private static String escaped(String text, int room) {
    byte[] bytes = text.getBytes(UTF_8);
    StringBuilder name = new StringBuilder();
    for (int i = 0; i < bytes.length && name.length() + 3 <= room; i++) {
      char next = (char) (bytes[i] & 0xFF);
      boolean isPlain =
          (next < 128 && Character.isLetterOrDigit(next)) || next == '-' || next == '_';
      // Azure and Windows drop a dot from the end of a name.
      boolean isInnerDot = next == '.' && i + 1 < bytes.length && name.length() + 4 <= room;
      name.append(isPlain || isInnerDot ? String.valueOf(next) : "%" + HEX.toHexDigits(bytes[i]));
    }
    return name.toString();
  }
}
