package dev.medallion.export;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.TableSnapshot;
import java.util.stream.Collectors;

/**
 * Identifies one version of one Delta table.
 *
 * @param files a digest of its files' names, because a table that was deleted and made again
 *     repeats the version numbers
 */
record SnapshotId(long version, String files) {
  static final SnapshotId NONE = new SnapshotId(-1, "none");

  static SnapshotId of(TableSnapshot snapshot) {
    String names =
        snapshot.files().stream().map(DataFile::key).sorted().collect(Collectors.joining("\n"));
    return new SnapshotId(snapshot.version(), Digests.of(names));
  }
}
