package dev.medallion.operators.internal.undo;

import dev.medallion.operators.internal.row.Counter;
import dev.medallion.operators.internal.row.RowVersion;
import dev.medallion.runtime.meta.Quarantined;

/** What becomes of a row. */
public sealed interface RowOutcome {
  /** It goes into the table as this record. */
  record Kept(byte[] record) implements RowOutcome {}

  /** It becomes a version of its key, which a Latest or a History may or may not show. */
  record Versioned(RowVersion version) implements RowOutcome {}

  /** It is only counted. */
  record Dropped(Counter under) implements RowOutcome {}

  /** It goes to the quarantine. */
  record Quarantine(Quarantined row) implements RowOutcome {}
}
