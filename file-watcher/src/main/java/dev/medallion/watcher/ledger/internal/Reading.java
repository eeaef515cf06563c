package dev.medallion.watcher.ledger.internal;

import dev.medallion.schemas.text.Spelling;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a file's loaded rows were read, so that the rows which it gains are read alike.
 *
 * @param assumed by column, the decimal mark and date order that its own values left open
 * @param rowShift how many more rows were loaded than today's readers find in the same bytes
 * @param byEarlierReaders whether a release that kept no such record loaded them
 * @param checkpoint null but for a large text file
 */
public record Reading(
    Map<String, Spelling> assumed,
    long rowShift,
    boolean byEarlierReaders,
    Footer footer,
    @Nullable FileCheckpoint checkpoint) {
  public static final Reading PLAIN = new Reading(Map.of(), 0, false, Footer.NONE, null);
  public static final Reading EARLIER = new Reading(Map.of(), 0, true, Footer.NONE, null);

  public Reading {
    assumed = Map.copyOf(assumed);
  }

  public Reading with(Footer other) {
    return new Reading(assumed, rowShift, byEarlierReaders, other, checkpoint);
  }

  public Reading withCheckpoint(@Nullable FileCheckpoint other) {
    return new Reading(assumed, rowShift, byEarlierReaders, footer, other);
  }
}
