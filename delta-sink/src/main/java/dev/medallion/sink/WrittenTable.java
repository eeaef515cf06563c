package dev.medallion.sink;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.sink.internal.judge.TableVersion;
import dev.medallion.sink.internal.write.Provenance;
import dev.medallion.sink.internal.write.TableWriter;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * What this sink knows one Delta table to hold. Its worker writes this, and any thread may read it.
 */
final class WrittenTable {
  private final Provenance provenance;
  private final DeltaTable table;
  private final WrittenScans scans;
  private volatile Map<TopicPartition, Long> offsets;
  private volatile boolean rebuilding;

  /** Refuses a table that, at the version {@code found}, is not the sink's to write. */
  WrittenTable(
      Topics topics, Provenance provenance, DeltaTable table, @Nullable TableSnapshot found) {
    this.provenance = provenance;
    this.table = table;
    this.scans = new WrittenScans(topics, provenance.table());
    this.rebuilding = found != null && provenance.replaces(found, table.location());
    this.offsets = provenance.offsets(found);
  }

  /** Every record before these offsets is in the table. */
  Map<TopicPartition, Long> offsets() {
    return offsets;
  }

  WrittenScans scans() {
    return scans;
  }

  /** Whether readers still saw an earlier generation when this was last brought up to date. */
  boolean isRebuilding() {
    return rebuilding;
  }

  /**
   * For a table that another copy of the sink writes. Its scans are not known. Empty while the
   * current generation has no version.
   */
  Optional<TableVersion> lookInLake() {
    Optional<TableSnapshot> current =
        table.snapshot().filter(found -> !provenance.replaces(found, table.location()));
    if (current.isPresent()) {
      rebuilding = false;
    }
    return current.map(found -> new TableVersion(found, WholeScans.UNKNOWN));
  }

  void noteOpened(TableWriter writer) {
    rebuilding = writer.isReplacing();
  }

  /** The writer has no uncommitted record before these positions. */
  void noteWritten(
      TableWriter writer, Map<TopicPartition, Long> positions, Map<TopicPartition, Long> rowsEnds) {
    offsets = positions;
    rebuilding = writer.isReplacing();
    // Until a replay's rows are swapped in, readers see the old table, which has other scans.
    if (!writer.isReplacing()) {
      scans.written(writer.snapshot(), positions, rowsEnds);
    }
  }
}
