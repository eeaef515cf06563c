package dev.medallion.operators.internal.row;

import dev.medallion.runtime.stream.Audit;

/** One of a table's counters, with the name by which the undo log finds it again. */
public record Counter(String name, Audit.Tally tally) {
  public static Counter of(Audit audit, String name) {
    return new Counter(name, audit.tally(name));
  }
}
