package dev.medallion.lake.rows;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.NewFile;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.parquet.StoredType;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The local files that a {@link Draft} will add, and the table's files that they replace. A row is
 * removed by writing its file anew without it.
 */
final class StagedFiles {
  private final DeltaTable table;
  private final Workspace workspace;
  private final ZoneId zone;
  private final List<NewFile> staged = new ArrayList<>();

  /** The table's files whose other rows have moved to staged ones. */
  private final Set<DataFile> removed = new LinkedHashSet<>();

  private RowSchema schema;
  private DataFileWriter writer;
  private boolean stagedTypesAreOld;

  StagedFiles(DeltaTable table, Workspace workspace, RowSchema schema, ZoneId zone) {
    this.table = table;
    this.workspace = workspace;
    this.zone = zone;
    this.schema = schema;
    this.writer = workspace.writer(schema);
  }

  /** The batch may be reused afterwards. */
  void write(ColumnarBatch rows) throws IOException {
    writer.write(rows);
  }

  /** Later rows have this schema. Files with older types are rewritten with the next removals. */
  void widen(RowSchema wider) throws IOException {
    closeFile();
    stagedTypesAreOld |= retypes(schema, wider);
    schema = wider;
    writer = workspace.writer(wider);
  }

  /** Takes the sought rows out of the staged files. */
  void removeStaged(Removals sought) throws IOException {
    if (sought.isDone() && !stagedTypesAreOld) {
      return;
    }
    closeFile();
    for (Iterator<NewFile> files = staged.iterator(); files.hasNext(); ) {
      NewFile file = files.next();
      if ((stagedTypesAreOld || sought.mayBeIn(file.stats())) && rewrite(file.path(), sought)) {
        Files.delete(file.path());
        files.remove();
      }
    }
    stagedTypesAreOld = false;
  }

  /** Takes the sought rows out of the table's files, and rewrites those that have an old type. */
  void removeStored(TableSnapshot base, Removals sought) throws IOException {
    if (!removed.isEmpty()) {
      // An earlier pass has moved the rows of those files to staged ones.
      removeStaged(sought);
    }
    boolean retyped = retypes(base.schema(), schema);
    Predicate<DataFile> inSoughtPartition =
        retyped ? file -> true : sought.inPartitions(base.partitionSchema());
    Map<String, String> partition = Map.of();
    // Newest first, since a row that changed once is the likeliest to change again.
    for (int i = base.files().size() - 1; i >= 0 && (retyped || !sought.isDone()); i--) {
      DataFile file = base.files().get(i);
      if (removed.contains(file)
          || !(retyped || (inSoughtPartition.test(file) && sought.mayBeIn(file.stats())))) {
        continue;
      }
      if (!file.partition().equals(partition)) {
        // A file that stays within one partition need not be split later.
        closeFile();
        partition = file.partition();
      }
      if (rewrite(TableRows.localFile(table, base, file), sought)) {
        removed.add(file);
      }
    }
    if (!partition.isEmpty()) {
      closeFile();
    }
  }

  /** All the staged files. */
  List<NewFile> finish() throws IOException {
    closeFile();
    return List.copyOf(staged);
  }

  List<DataFile> removed() {
    return List.copyOf(removed);
  }

  private void closeFile() throws IOException {
    staged.addAll(writer.finish());
  }

  /** Whether files of the first schema have a column that the second stores differently. */
  private static boolean retypes(RowSchema before, RowSchema after) {
    for (int i = 0; i < before.size(); i++) {
      ColumnType old = before.column(i).type();
      if (!old.equals(ColumnType.VOID)
          && (i >= after.size()
              || !StoredType.fits(StoredType.of(old), StoredType.of(after.column(i).type())))) {
        return true;
      }
    }
    return false;
  }

  /** Writes a file anew if it has a sought row or an old type, and says whether it did. */
  private boolean rewrite(Path path, Removals sought) throws IOException {
    try (DataFileReader file = new DataFileReader(path, zone)) {
      List<Integer> untouched = new ArrayList<>();
      for (int group = 0; group < file.groups(); group++) {
        int next = group;
        if (sought.isDone() || !writer.rewriting(file, group, () -> rewrite(file, next, sought))) {
          untouched.add(group);
        }
      }
      if (untouched.size() == file.groups() && file.fits(schema)) {
        return false;
      }
      for (int group : untouched) {
        writer.copy(file, group);
      }
      return true;
    }
  }

  /** Writes a row group without the sought rows. False, with nothing written, if it has none. */
  private boolean rewrite(DataFileReader file, int group, Removals sought) throws IOException {
    if (!sought.mayBeIn(file, group)) {
      return false;
    }
    Slices slices = file.read(group, schema);
    boolean written = false;
    while (slices.hasNext()) {
      ColumnarBatch rows = slices.next();
      // Only one slice is in memory at a time, and a later one may hold a sought row. So a group of
      // several slices is always rewritten.
      written |= sought.takeFrom(rows) || slices.hasNext();
      if (written) {
        writer.write(rows);
      }
    }
    return written;
  }
}
