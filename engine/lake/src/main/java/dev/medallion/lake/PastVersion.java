package dev.medallion.lake;

import java.time.Instant;

/** What a table was at some time. {@code earliest} is the first time that can be read instead. */
public sealed interface PastVersion {
  /** The version that was the latest then. */
  record Found(TableSnapshot snapshot) implements PastVersion {}

  /** The table was first written later. */
  record NotYet(Instant earliest) implements PastVersion {}

  /** The table's history no longer goes back that far. */
  record Expired(Instant earliest) implements PastVersion {}

  /** There is no table now either. */
  record NeverWritten() implements PastVersion {}
}
