package dev.medallion.lake;

import dev.medallion.schemas.RowSchema;
import java.util.List;
import java.util.Map;

/**
 * All that one commit changes.
 *
 * @param properties all of the table's properties from now on
 * @param offsets {@code txn} versions to set; others keep their value
 */
public record Edit(
    Kind kind,
    RowSchema schema,
    Map<String, String> properties,
    List<NewFile> added,
    List<DataFile> removed,
    Map<String, Long> offsets,
    long rowsAdded,
    long rowsRemoved) {
  /** Moves the rows of {@code removed} to {@code added}, and changes nothing else. */
  public static Edit compaction(TableSnapshot base, List<NewFile> added, List<DataFile> removed) {
    return new Edit(Kind.COMPACT, base.schema(), base.properties(), added, removed, Map.of(), 0, 0);
  }

  /** What the table's history calls the commit. */
  public enum Kind {
    STREAM,
    REPLACE,
    /** Moves rows between files, so streaming readers pass over it. */
    COMPACT
  }
}
