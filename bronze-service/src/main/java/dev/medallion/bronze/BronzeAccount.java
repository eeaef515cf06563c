package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.runtime.Notices.Level;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.schemas.internal.RawPlace;
import dev.medallion.schemas.wire.Change;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Counts the rows that come in, go out and have a rescued value, and warns of the last. */
final class BronzeAccount {
  private final BronzeTable table;
  private final Audit audit;
  private final Audit.Tally in;
  private final Audit.Tally out;
  private final Audit.Tally rescued;
  private final Map<String, Audit.Tally> rescuedByColumn = new HashMap<>();
  private final Set<String> clockChanges = new HashSet<>();

  BronzeAccount(BronzeTable table, Audit audit) {
    this.table = table;
    this.audit = audit;
    this.in = audit.tally(Counters.IN);
    this.out = audit.tally(Counters.OUT);
    this.rescued = audit.tally(Counters.RESCUED);
  }

  void addedPlain() {
    in.add(1);
    out.add(1);
  }

  /** The first rescued value of each column gets a warning, which names the row's place. */
  void added(RowTyper typed, Supplier<RawPlace> place) {
    addedPlain();
    if (!typed.unclearTimes().isEmpty()) {
      typed.unclearTimes().forEach(time -> warnOnce(time, place));
    }
    List<Rescue> rescues = typed.rescues();
    if (rescues.isEmpty()) {
      return;
    }
    rescued.add(1);
    for (Rescue rescue : rescues) {
      Audit.Tally tally = rescuedByColumn.get(rescue.column());
      if (tally == null) {
        tally = audit.tally(Counters.RESCUED_IN + rescue.column());
        rescuedByColumn.put(rescue.column(), tally);
        audit.event(Level.WARN, rescue.warning(table, place.get().toString()));
      }
      tally.add(1);
    }
  }

  /** Puts a row in quarantine, or takes it out again. */
  void setAside(Change change, Quarantined row) {
    in.add(change.sign());
    audit.quarantine(change, row);
  }

  /** Once for each column and clock change. */
  private void warnOnce(UnclearTime time, Supplier<RawPlace> place) {
    if (clockChanges.add(time.key())) {
      audit.event(Level.WARN, table.name() + ": " + time.warning(place.get().toString()));
    }
  }

  void removed(List<String> rescuedColumns) {
    in.add(-1);
    out.add(-1);
    rescued.add(rescuedColumns.isEmpty() ? 0 : -1);
    rescuedColumns.forEach(column -> audit.tally(Counters.RESCUED_IN + column).add(-1));
  }
}
