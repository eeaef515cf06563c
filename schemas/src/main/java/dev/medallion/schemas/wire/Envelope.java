package dev.medallion.schemas.wire;

import dev.medallion.schemas.FormatVersion;

/**
 * What a record says beside its columns. Rows arrived in the order of scan, then arrival.
 *
 * @param scan the scan that found the row; later scans have greater numbers
 * @param arrival the row's place among all the rows of its source
 */
public record Envelope(Change change, long scan, long arrival) {
  public static final FormatVersion FORMAT = new FormatVersion("record envelope", 1);

  /** For a new row that came from no file, such as an event. */
  public static final Envelope PLAIN = new Envelope(Change.INSERT, 0, 0);

  public Envelope as(Change other) {
    return new Envelope(other, scan, arrival);
  }
}
