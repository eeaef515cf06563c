package dev.medallion.lake.query;

import dev.medallion.pipeline.PipelineException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;

/** The name by which DuckDB knows a zone. It has no names for offsets such as +05:30. */
final class DuckZone {
  private static final int HOUR = 3600;
  private static final Instant LONG_AGO = Instant.parse("2000-01-01T00:00:00Z");

  private DuckZone() {}

  static String of(ZoneId zone) {
    if (!(zone.normalized() instanceof ZoneOffset offset)) {
      return zone.getId();
    }
    int seconds = offset.getTotalSeconds();
    if (seconds % HOUR == 0 && seconds >= -12 * HOUR && seconds <= 14 * HOUR) {
      // These names count westwards: Etc/GMT-2 is two hours ahead of UTC.
      return seconds == 0 ? "UTC" : String.format(Locale.ROOT, "Etc/GMT%+d", -seconds / HOUR);
    }
    return ZoneId.getAvailableZoneIds().stream()
        .sorted()
        .filter(id -> staysAt(offset, ZoneId.of(id)))
        .findFirst()
        .orElseThrow(
            () ->
                new PipelineException(
                    "SQL cannot use the timezone "
                        + zone
                        + ". Give timezone as a place, such as America/St_Johns."));
  }

  private static boolean staysAt(ZoneOffset offset, ZoneId place) {
    return place.getRules().getOffset(LONG_AGO).equals(offset)
        && place.getRules().nextTransition(LONG_AGO) == null;
  }
}
