package dev.medallion.lake;

import dev.medallion.schemas.RowSchema;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that one commit changes.
 *
 * @param properties all of the table's properties from now on
 * @param offsets {@code txn} versions to set; others keep their value
 * @param partitionColumns the table's from now on. To change them, remove all of its files
 * @param changes the files for the change data feed, and none if no row changes. If null, readers
 *     take each row of an added file for an insert, and each of a removed one for a delete
 */
public record Edit(
    Kind kind,
    RowSchema schema,
    Map<String, String> properties,
    List<NewFile> added,
    List<DataFile> removed,
    Map<String, Long> offsets,
    long rowsAdded,
    long rowsRemoved,
    List<String> partitionColumns,
    @Nullable List<NewFile> changes) {

  /** With no partition columns and no change files. */
  public Edit(
      Kind kind,
      RowSchema schema,
      Map<String, String> properties,
      List<NewFile> added,
      List<DataFile> removed,
      Map<String, Long> offsets,
      long rowsAdded,
      long rowsRemoved) {
    this(
        kind, schema, properties, added, removed, offsets, rowsAdded, rowsRemoved, List.of(), null);
  }

  /** Moves the rows of {@code removed} to {@code added}, and changes nothing else. */
  public static Edit compaction(TableSnapshot base, List<NewFile> added, List<DataFile> removed) {
    return new Edit(
        Kind.COMPACT,
        base.schema(),
        base.properties(),
        added,
        removed,
        Map.of(),
        0,
        0,
        base.partitionColumns(),
        null);
  }

  /** An edit with no files, for a commit that changes only properties or partitions. */
  public static Edit alteration(TableSnapshot base) {
    return new Edit(
        Kind.ALTER, base.schema(), base.properties(), List.of(), List.of(), Map.of(), 0, 0);
  }

  /** False when rows only move between files, so that streaming readers pass over the commit. */
  boolean changesRows() {
    return kind != Kind.COMPACT && kind != Kind.ALTER && (changes == null || !changes.isEmpty());
  }

  List<NewFile> changeFiles() {
    return changes == null ? List.of() : changes;
  }

  /** What the table's history calls the commit. */
  public enum Kind {
    STREAM,
    REPLACE,
    /** Moves rows between files, so streaming readers pass over it. */
    COMPACT,
    /** Changes the table's properties or partition columns, and no row. */
    ALTER
  }
}
