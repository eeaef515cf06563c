package dev.medallion.operators.internal.undo;

import dev.medallion.operators.internal.row.Counter;
import dev.medallion.runtime.meta.Quarantined;

/** What becomes of a row. */
public sealed interface Outcome {
  /** It goes on towards the table, as these bytes: a record, or a version of its key. */
  record Kept(byte[] payload) implements Outcome {}

  /** It is only counted. */
  record Removed(Counter under) implements Outcome {}

  /** It goes to the quarantine. */
  record SetAside(Quarantined row) implements Outcome {}
}
