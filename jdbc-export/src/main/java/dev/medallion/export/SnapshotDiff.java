package dev.medallion.export;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.parquet.ParquetFiles;
import dev.medallion.lake.query.Database;
import dev.medallion.lake.query.Sql;
import dev.medallion.lake.rows.TableRows;
import dev.medallion.pipeline.BronzeTable.Nested;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the rows that differ between two versions of a table. Its files last until it is closed.
 */
final class SnapshotDiff implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SnapshotDiff.class);

  private final DeltaTable table;
  private final TableSnapshot latest;
  private final TargetLayout layout;
  private @Nullable Database database;

  SnapshotDiff(DeltaTable table, TableSnapshot latest, TargetLayout layout) {
    this.table = table;
    this.latest = latest;
    this.layout = layout;
  }

  ChangeSet everything() {
    return new ChangeSet(layout, true, List.of(), copies(latest, latest.files()));
  }

  /**
   * The changes since a snapshot: all rows, when it is no longer retained or was another table's.
   */
  ChangeSet since(SnapshotId snapshotId) {
    if (snapshotId.files().equals(SnapshotId.of(latest).files())) {
      return new ChangeSet(layout, false, List.of(), List.of());
    }
    TableSnapshot earlier;
    List<Path> removed;
    try {
      earlier = table.snapshotAt(snapshotId.version());
      removed = copies(earlier, filesOnlyIn(earlier, latest));
    } catch (MedallionException e) {
      LOG.info("{} is exported whole: {}", table.name(), e.getMessage());
      return everything();
    }
    if (!SnapshotId.of(earlier).equals(snapshotId) || !removed.stream().allMatch(Files::exists)) {
      return everything();
    }
    List<Path> added = copies(latest, filesOnlyIn(latest, earlier));
    return removed.isEmpty() ? new ChangeSet(layout, false, List.of(), added) : net(added, removed);
  }

  @Override
  public void close() {
    if (database != null) {
      database.close();
    }
  }

  /**
   * Cancels the rows that are in both: a rewritten file mostly repeats the file that it replaces.
   */
  private ChangeSet net(List<Path> added, List<Path> removed) {
    Database sql = Database.open(ZoneOffset.UTC);
    database = sql;
    attach(sql, "added", added);
    attach(sql, "removed", removed);
    List<Path> lost = compute(sql, "lost", "from meta.removed except all from meta.added");
    if (!lost.isEmpty() && layout.key().isEmpty()) {
      return everything();
    }
    List<Path> fresh = compute(sql, "fresh", "from meta.added except all from meta.removed");
    if (lost.isEmpty()) {
      return new ChangeSet(layout, false, lost, fresh);
    }
    if (layout.hasUniqueKey()) {
      String unreplaced = "from meta.lost a anti join meta.fresh b on " + equalIn(layout.key());
      return new ChangeSet(layout, false, compute(sql, "gone", unreplaced), fresh);
    }
    // Deleting by hash takes every equal row, so those that the table still has are put back.
    attach(sql, "latest", copies(latest, latest.files()));
    String twins =
        "from meta.latest a semi join meta.lost b on " + equalIn(layout.source().names());
    return new ChangeSet(
        layout, false, lost, compute(sql, "put", "from meta.fresh union all " + twins));
  }

  private List<Path> compute(Database sql, String name, String query) {
    Path file = sql.scratchFile(name + ".parquet");
    sql.writeParquet(query, file, Nested.COLUMNS);
    attach(sql, name, List.of(file));
    try {
      return ParquetFiles.rows(file) == 0 ? List.of() : List.of(file);
    } catch (IOException e) {
      throw new MedallionException(
          "Could not read %s: %s.".formatted(file, MedallionException.causeOf(e)), e);
    }
  }

  private void attach(Database sql, String name, List<Path> files) {
    sql.attach(new TableName(Layer.META, name), layout.source(), files);
  }

  private List<Path> copies(TableSnapshot snapshot, List<DataFile> files) {
    return files.stream().map(file -> TableRows.localFile(table, snapshot, file)).toList();
  }

  private static String equalIn(List<String> columns) {
    return columns.stream()
        .map(Sql::name)
        .map(column -> "a." + column + " is not distinct from b." + column)
        .collect(Collectors.joining(" and "));
  }

  private static List<DataFile> filesOnlyIn(TableSnapshot one, TableSnapshot other) {
    Set<String> shared = other.files().stream().map(DataFile::key).collect(Collectors.toSet());
    return one.files().stream().filter(file -> !shared.contains(file.key())).toList();
  }
}
