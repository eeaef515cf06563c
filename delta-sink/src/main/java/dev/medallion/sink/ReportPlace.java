package dev.medallion.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Where a report stands among those of its sender, who sends them in order and at least once. By
 * it, meta.quarantine leaves out a repeat.
 *
 * @param partition an id, a slash and a number
 */
public record ReportPlace(String partition, long offset) {
  private static final String HEADER = "medallion.corrupt";
  private static final Pattern TEXT = Pattern.compile("([\\w-]{1,40}/\\d{1,9})@(\\d{1,18})");

  public void mark(Headers headers) {
    headers.add(HEADER, (partition + "@" + offset).getBytes(UTF_8));
  }

  static @Nullable ReportPlace of(Headers headers) {
    Header header = headers.lastHeader(HEADER);
    if (header == null || header.value() == null) {
      return null;
    }
    Matcher text = TEXT.matcher(new String(header.value(), UTF_8));
    return text.matches() ? new ReportPlace(text.group(1), Long.parseLong(text.group(2))) : null;
  }
}
