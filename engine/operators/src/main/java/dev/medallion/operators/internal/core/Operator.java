package dev.medallion.operators.internal.core;

import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.runtime.stream.TableStop;

/**
 * Takes added and removed rows, and gives added and removed rows to the next. One that throws a
 * {@link TableStop} must have changed nothing, so an operator with state passes a row on before it
 * stores it, or else calls {@link #dryRun} first.
 */
@FunctionalInterface
public interface Operator extends Lifecycle {
  void accept(RowChange row);

  /** Throws the {@link TableStop} that adding this row would, and changes nothing. */
  default void dryRun(RowChange row) {}
}
