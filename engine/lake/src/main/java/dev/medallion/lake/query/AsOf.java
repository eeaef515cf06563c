package dev.medallion.lake.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.lake.PastVersion;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.ValueText;
import dev.medallion.schemas.text.Spelling.Order;
import dev.medallion.schemas.text.TimeParser;
import dev.medallion.schemas.text.WallClock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/**
 * The time of {@code query --as-of}, and what is said of a table that cannot be read as of then.
 */
record AsOf(Instant time, ZoneId zone) {
  /** A date means its start. A time with no offset is in {@code zone}. */
  static AsOf parse(String text, ZoneId zone, Instant now) {
    byte[] bytes = text.strip().getBytes(UTF_8);
    TimeParser parser = new TimeParser();
    if (!parser.parse(bytes, 0, bytes.length) || !parser.fits(Order.UNKNOWN)) {
      throw new PipelineException(
          "--as-of must be a time such as 2025-03-31, \"2025-03-31 14:30\" or 2025-03-31T14:30:00Z, not \"%s\"."
              .formatted(text));
    }
    AsOf asOf =
        new AsOf(ValueText.instant(parser.instant(Order.UNKNOWN, new WallClock(zone))), zone);
    if (asOf.time.isAfter(now)) {
      throw new PipelineException(
          "--as-of %s is in the future: it is now %s. Give an earlier time, or leave it out for the latest rows."
              .formatted(asOf.show(asOf.time), asOf.show(now.truncatedTo(ChronoUnit.SECONDS))));
    }
    return asOf;
  }

  /** Empty for a version that was found, and for a table that has never been written. */
  Optional<PipelineException> refusal(TableName table, PastVersion version) {
    if (version instanceof PastVersion.NotYet later) {
      return Optional.of(
          new PipelineException(
              "%s did not exist at %s. Use --as-of %s or later."
                  .formatted(table, show(time), show(later.earliest()))));
    }
    if (version instanceof PastVersion.Expired gone) {
      return Optional.of(
          new PipelineException(
              "The history of %s does not go back to %s. Use --as-of %s or later, and set keep_history to keep more from now on."
                  .formatted(table, show(time), show(gone.earliest()))));
    }
    return Optional.empty();
  }

  private String show(Instant instant) {
    return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(instant.atZone(zone));
  }
}
