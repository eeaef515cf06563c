package dev.medallion.operators.internal.versions;

import dev.medallion.operators.internal.core.Lifecycle;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.output.TableOutput;
import dev.medallion.operators.internal.row.RowVersion;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import org.jspecify.annotations.Nullable;

/** Decides which versions of each key the table shows. */
public abstract class VersionStore implements Lifecycle {
  private final TableOutput output;
  private final Audit.Tally shown;
  private final Audit.Tally superseded;

  protected VersionStore(OperatorContext context) {
    output = context.output();
    shown = context.counter(Counters.OUT).tally();
    superseded = context.counter(Counters.SUPERSEDED).tally();
  }

  /** A version comes, or one that came is taken back. */
  protected abstract void apply(Change change, RowVersion version);

  /**
   * Replaces a record of the version's key in the table, where null is none. A version counts as
   * superseded for as long as the table does not show it.
   */
  protected final void show(
      Change cause, RowVersion version, byte @Nullable [] before, byte @Nullable [] after) {
    show(cause, version.recordKey(), before, after);
  }

  protected final void show(
      Change cause, byte[] recordKey, byte @Nullable [] before, byte @Nullable [] after) {
    int more = output.replace(Envelope.PLAIN.as(cause), recordKey, before, after);
    shown.add(more);
    superseded.add(-more);
  }
}
