package dev.medallion.lake.rows;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.NewFile;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.internal.Widening;
import dev.medallion.schemas.registry.RowSchemas;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.Change;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The changes for one commit to a table. Added rows stream to local files. Removed rows wait in
 * bounded memory, cancel added rows where they can, and otherwise have their files rewritten. For
 * one thread.
 */
public final class Draft implements AutoCloseable {
  /** Scattered removals have the whole table rewritten, so it pays to let many of them wait. */
  private static final long WAITING_REMOVALS_BYTES = 64 << 20;

  /** More row groups' worth than this are too many to index anew for each group of added rows. */
  private static final int FEW_REMOVALS = 2;

  /**
   * The files that give the table its new rows.
   *
   * @param unmatched removals for which the table had no equal row
   */
  public record Result(
      List<NewFile> added,
      List<DataFile> removed,
      long rowsAdded,
      long rowsRemoved,
      long unmatched) {}

  private final ZoneId zone;
  private final Workspace workspace;
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(Long.MAX_VALUE);
  private final AvroInput in = new AvroInput();
  private final Map<Integer, RecordLayout> layouts = new HashMap<>();
  private final StagedFiles files;

  /**
   * Removals that came before the table gained many columns. They keep their narrower schema, since
   * a null for each new column would take too much memory.
   */
  private final List<ColumnarBatch> narrowRemovals = new ArrayList<>();

  private RowSchema schema;
  private ColumnarBatch adds;
  private ColumnarBatch removals;
  private @Nullable RecordLayout layout;
  private int layoutId;
  private boolean needsOriginals;
  private boolean crowded;
  private long bytesSinceCheck;
  private long rowsRemoved;
  private long unmatched;

  /** {@code schema} is the table's, or has no columns when its rows are not to be kept. */
  public Draft(DeltaTable table, RowSchema schema, ZoneId zone) {
    this.zone = zone;
    this.workspace = new Workspace(table);
    this.schema = RowSchema.of(schema.columns());
    this.files = new StagedFiles(table, workspace, this.schema, zone);
    this.adds = new ColumnarBatch(this.schema);
    this.removals = new ColumnarBatch(this.schema);
  }

  /** Loads the classes that writing a data file need. */
  public static void warmUp() {
    RowSchema schema = RowSchema.of(Lineage.COLUMNS);
    try (TempFolder folder = TempFolder.create()) {
      Path file = folder.newFile();
      DataFileWriter writer = new DataFileWriter(schema, () -> file, DataFileWriter.FILE_BYTES);
      writer.write(
          new ColumnarBatch(RowSchema.of(), new ColumnVector[0], 1).as(schema, ZoneOffset.UTC));
      writer.finish();
    } catch (IOException e) {
      LoggerFactory.getLogger(Draft.class).debug("The first commit will load its own classes", e);
    }
  }

  public RowSchema schema() {
    return schema;
  }

  /** Whether so many removals wait that it should be committed before it gets more. */
  public boolean isCrowded() {
    return crowded || !narrowRemovals.isEmpty();
  }

  /**
   * Whether a column has widened in a way that {@linkplain Widening#needsOriginals needs the
   * original values}. If so, {@link #finish} may give other values than the records would, and miss
   * rows that they take back. A new draft with this schema and all the table's records does not.
   */
  public boolean needsOriginals() {
    return needsOriginals;
  }

  /**
   * Adds or removes a record's row, widening the schema to hold it.
   *
   * @throws CorruptRecordException with nothing changed
   */
  public Change accept(byte[] record, RowSchemas schemas) {
    int id = AvroInput.schemaId(record);
    if (layout == null || id != layoutId) {
      layout = layoutOf(id, record, schemas);
      layoutId = id;
    }
    Change change = in.begin(record).change();
    layout.append(in, change.adds() ? adds : removals);

    grew(record.length);
    return change;
  }

  /** Adds a row that has this draft's schema. */
  public void add(@Nullable Object[] row) {
    adds.add(row);
    grew(0);
  }

  public void widen(RowSchema incoming) {
    RowSchema wider = Widening.unite(schema, incoming, Widening.AS_TEXT);
    if (wider.equals(schema)) {
      return;
    }
    try {
      // In memory, each new column would take a null for each row. In a file it takes nothing.
      long bytesPerRow = ColumnVector.ROW_BYTES * (wider.size() - schema.size());
      if (bytesPerRow * removals.size > ColumnarBatch.FULL_BYTES) {
        setRemovalsAside();
      }
      if (bytesPerRow * adds.size > ColumnarBatch.CHECK_BYTES) {
        files.write(adds);
        adds = new ColumnarBatch(schema);
      }
      files.widen(wider);
    } catch (IOException e) {
      throw workspace.failure(e);
    }
    for (int i = 0; i < schema.size(); i++) {
      needsOriginals |= Widening.needsOriginals(schema.column(i).type(), wider.column(i).type());
    }
    schema = wider;
    adds = adds.as(wider, zone);
    removals = removals.as(wider, zone);
    layouts.clear();
    layout = null;
  }

  /**
   * Takes the waiting removals out of {@code base}, in files of its own, so that it is no longer
   * crowded. Readers see nothing of that before the commit, whose base must still have those files.
   */
  public void applyRemovals(@Nullable TableSnapshot base) {
    try {
      List<Removals> passes = new ArrayList<>(List.of(new Removals(removals)));
      for (ColumnarBatch narrow : narrowRemovals) {
        RowSchema itsColumns = RowSchema.of(schema.columns().subList(0, narrow.schema.size()));
        passes.add(new Removals(narrow.as(itsColumns, zone)));
      }
      for (Removals sought : passes) {
        sought.takeFrom(adds);
        files.removeStaged(sought);
      }
      long uncancelled = passes.stream().mapToLong(Removals::left).sum();
      if (base != null) {
        for (Removals sought : passes) {
          files.removeStored(base, sought);
        }
      }
      long left = passes.stream().mapToLong(Removals::left).sum();
      unmatched += left;
      rowsRemoved += uncancelled - left;
    } catch (IOException e) {
      throw workspace.failure(e);
    }
    removals = new ColumnarBatch(schema);
    narrowRemovals.clear();
    crowded = false;
  }

  /** Applies the changes to {@code base}, or to no rows when it is null. Call it once. */
  public Result finish(@Nullable TableSnapshot base) {
    applyRemovals(base);
    try {
      files.write(adds);
      List<NewFile> added = files.finish();
      long growth =
          added.stream().mapToLong(NewFile::rows).sum()
              - files.removed().stream().mapToLong(DataFile::rows).sum();
      return new Result(added, files.removed(), growth + rowsRemoved, rowsRemoved, unmatched);
    } catch (IOException e) {
      throw workspace.failure(e);
    }
  }

  /** Deletes the files that no commit took. */
  @Override
  public void close() {
    memory.clear();
    workspace.close();
  }

  private RecordLayout layoutOf(int id, byte[] record, RowSchemas schemas) {
    RecordLayout known = layouts.get(id);
    if (known == null) {
      RowSchema incoming = schemas.codec(id).schema();
      // Decode the record once before widening, so that a corrupt record with a valid schema id
      // cannot change the table's columns.
      in.begin(record);
      new RecordLayout(incoming, incoming, zone).append(in, new ColumnarBatch(incoming));
      widen(incoming);
      known = new RecordLayout(incoming, schema, zone);
      layouts.put(id, known);
    }
    return known;
  }

  private void grew(int bytes) {
    bytesSinceCheck += bytes + ColumnVector.ROW_BYTES * adds.columns.length;
    if (bytesSinceCheck < ColumnarBatch.CHECK_BYTES) {
      return;
    }
    bytesSinceCheck = 0;
    try {
      if (isOverBudget()) {
        releaseMemory();
      } else if (adds.fullness() >= 1 || (!crowded && waitingShare() >= 1)) {
        makeRoom();
      }
    } catch (IOException e) {
      throw workspace.failure(e);
    }
  }

  private boolean isOverBudget() {
    long narrow = narrowRemovals.stream().mapToLong(Draft::bytesOfRemovals).sum();
    memory.set(adds.footprint() + bytesOfRemovals(removals) + narrow);
    return memory.isFull();
  }

  private static long bytesOfRemovals(ColumnarBatch rows) {
    return rows.footprint() + Removals.INDEX_BYTES * rows.size;
  }

  private void setRemovalsAside() throws IOException {
    cancelBuffered();
    cancelStaged();
    if (removals.size > 0) {
      narrowRemovals.add(removals);
    }
    removals = new ColumnarBatch(schema);
  }

  private void makeRoom() throws IOException {
    if (removals.fullness() <= FEW_REMOVALS) {
      cancelBuffered();
    }
    if (adds.fullness() >= 0.5) {
      files.write(adds);
      adds.truncate(0);
    }
    if (!crowded && waitingShare() >= 1) {
      Removals sought = new Removals(removals);
      sought.takeFrom(adds);
      files.removeStaged(sought);
      sought.dropFound();
      crowded = waitingShare() >= 0.5;
    }
  }

  /** 1 when as many removals wait as may. */
  private double waitingShare() {
    return (double) removals.memory() / WAITING_REMOVALS_BYTES;
  }

  /**
   * Writes the added rows to a file. If the removals that cancel none of them still take too much
   * memory, the draft becomes crowded, since only a commit frees those.
   */
  private void releaseMemory() throws IOException {
    cancelBuffered();
    files.write(adds);
    adds = new ColumnarBatch(schema);
    if (isOverBudget() && removals.size > 0) {
      cancelStaged();
    }
    if (removals.footprint() > 2 * removals.memory()) {
      removals = removals.trimmed();
    }
    crowded = isOverBudget() ? removals.size > 0 : crowded;
  }

  private void cancelBuffered() {
    Removals sought = new Removals(removals);
    sought.takeFrom(adds);
    sought.dropFound();
  }

  private void cancelStaged() throws IOException {
    Removals sought = new Removals(removals);
    files.removeStaged(sought);
    sought.dropFound();
  }
}
