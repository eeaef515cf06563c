package dev.medallion.runtime.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * The sequence number of a report to meta.quarantine, carried in a header of its record. The sink
 * and the exports send their reports in order and at least once, outside any transaction, so the
 * table drops a report whose number it has already reached.
 *
 * @param partition which sequence this is: an id, a slash and a number
 */
public record ReportSequence(String partition, long offset) {
  private static final String HEADER = "medallion.corrupt";
  private static final Pattern TEXT = Pattern.compile("([\\w-]{1,40}/\\d{1,9})@(\\d{1,18})");

  public void mark(Headers headers) {
    headers.add(HEADER, (partition + "@" + offset).getBytes(UTF_8));
  }

  public static @Nullable ReportSequence of(Headers headers) {
    Header header = headers.lastHeader(HEADER);
    if (header == null || header.value() == null) {
      return null;
    }
    Matcher text = TEXT.matcher(new String(header.value(), UTF_8));
    return text.matches() ? new ReportSequence(text.group(1), Long.parseLong(text.group(2))) : null;
  }
}
