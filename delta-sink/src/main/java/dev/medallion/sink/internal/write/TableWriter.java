package dev.medallion.sink.internal.write;

import dev.medallion.lake.CommitConflict;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Edit;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.rows.Compaction;
import dev.medallion.lake.rows.Draft;
import dev.medallion.lake.rows.TableLayout;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Turns a topic's records into commits, starting from what the table holds. For one thread. */
public final class TableWriter implements AutoCloseable {
  private final Deployment deployment;
  private final Provenance provenance;
  private final DeltaTable table;
  private final TableLayout layout;
  private final CorruptRecords corrupt;
  private @Nullable TableSnapshot snapshot;
  private boolean replacing;
  private Contents contents;
  private long records;

  public TableWriter(
      Deployment deployment, Provenance provenance, DeltaTable table, TableLayout layout) {
    this.deployment = deployment;
    this.provenance = provenance;
    this.table = table;
    this.layout = layout;
    this.corrupt = new CorruptRecords(deployment, provenance);
    this.snapshot = table.snapshot().orElse(null);
    this.replacing = snapshot != null && provenance.replaces(snapshot, table.location());
    this.contents = newContents(replacing ? null : snapshot);
  }

  public Map<TopicPartition, Long> committedOffsets() {
    return provenance.offsets(snapshot);
  }

  public Contents contents() {
    return contents;
  }

  public boolean exists() {
    return snapshot != null;
  }

  public @Nullable TableSnapshot snapshot() {
    return snapshot;
  }

  /**
   * Makes the table with no rows, and keeps those that wait. False when another writer came first.
   */
  public boolean createEmpty() {
    try (Contents none = newContents(null)) {
      snapshot = layout.commit(null, edit(none.prepare(null, Map.of())));
      contents.adoptLatestSchema();
      return true;
    } catch (CommitConflict lost) {
      return false;
    }
  }

  /**
   * Gives the rows that the table has the layout that its settings ask for. Call it before the
   * first record. False when another writer came first.
   */
  public boolean applySettings() {
    if (isOvertaken()) {
      return false;
    }
    try {
      snapshot = snapshot == null || replacing ? snapshot : layout.apply(snapshot);
      return true;
    } catch (CommitConflict lost) {
      return false;
    }
  }

  public boolean holdsRows() {
    return snapshot != null && !snapshot.files().isEmpty();
  }

  /** Whether the next commit swaps out an earlier generation. */
  public boolean isReplacing() {
    return replacing;
  }

  public void accept(ConsumerRecord<byte[], byte[]> record) {
    try {
      if (record.value() == null) {
        throw new CorruptRecordException("it has no value");
      }
      contents.accept(record);
      records++;
    } catch (CorruptRecordException e) {
      corrupt.report(record, e);
    }
  }

  /** Waits until corrupt records are on the quarantine topic, and says whether there were any. */
  public boolean confirmQuarantined() {
    return corrupt.confirm();
  }

  /** Whether someone else has written rows to the table, or deleted it. A compaction is neither. */
  public boolean isOvertaken() {
    TableSnapshot now = table.snapshot().orElse(null);
    if (now == null || snapshot == null) {
      return !Objects.equals(now, snapshot);
    }
    boolean overtaken =
        replacing ? !provenance.replaces(now, table.location()) : !sameRows(now, snapshot);
    if (!overtaken) {
      snapshot = now;
    }
    return overtaken;
  }

  /**
   * False, with nothing changed, when another writer came first. This one is then of no more use.
   */
  public boolean commit(Map<TopicPartition, Long> next) {
    long start = System.nanoTime();
    if (isOvertaken()) {
      return false;
    }
    Map<String, Long> offsets = new HashMap<>();
    next.forEach((partition, offset) -> offsets.put(provenance.offsetId(partition), offset));
    Contents.Prepared prepared = contents.prepare(replacing ? null : snapshot, offsets);
    if (snapshot != null && !Set.copyOf(snapshot.files()).containsAll(prepared.files().removed())) {
      // A compaction has taken files that makeRoom had already rewritten.
      return false;
    }
    try {
      snapshot = layout.commit(snapshot, edit(prepared));
    } catch (CommitConflict lost) {
      return false;
    }
    Meters meters = deployment.meters();
    meters.add(provenance.table(), Meters.ROWS_WRITTEN, records);
    meters.add(provenance.table(), Meters.COMMITS, 1);
    meters.add(provenance.table(), Meters.COMMIT_NANOS, System.nanoTime() - start);
    if (prepared.files().unmatched() > 0) {
      deployment
          .notices()
          .tell(
              Notices.Level.WARN,
              "%s did not hold %d rows that its topic takes back. If another program changed it, delete its folder to have it rebuilt."
                  .formatted(provenance.title(), prepared.files().unmatched()));
    }
    // Another writer may already have followed this commit.
    if (!committedOffsets().equals(next)) {
      return false;
    }
    records = 0;
    replacing = false;
    contents.close();
    contents = newContents(snapshot);
    return true;
  }

  public void makeRoom() {
    contents.makeRoom(replacing ? null : snapshot);
  }

  public void compactIfDue() {
    if (snapshot != null) {
      Compaction.ifDue(table, snapshot);
    }
  }

  @Override
  public void close() {
    contents.close();
    corrupt.close();
  }

  private static boolean sameRows(TableSnapshot one, TableSnapshot other) {
    return one.offsets().equals(other.offsets())
        && one.schema().equals(other.schema())
        && one.properties().equals(other.properties());
  }

  private Edit edit(Contents.Prepared prepared) {
    Draft.Result files = prepared.files();
    TableSnapshot replaced = replacing ? snapshot : null;
    return new Edit(
        replacing ? Edit.Kind.REPLACE : Edit.Kind.STREAM,
        prepared.schema(),
        provenance.properties(snapshot, prepared.columnsKnown()),
        files.added(),
        replaced == null ? files.removed() : replaced.files(),
        prepared.offsets(),
        files.rowsAdded(),
        replaced == null ? files.rowsRemoved() : replaced.rows());
  }

  private Contents newContents(@Nullable TableSnapshot base) {
    return provenance.table().equals(MetaTables.COUNTS)
            || provenance.table().equals(MetaTables.EXPECTATIONS)
        ? new Totals(deployment, table, base)
        : new Bag(deployment, provenance, table, base);
  }
}
