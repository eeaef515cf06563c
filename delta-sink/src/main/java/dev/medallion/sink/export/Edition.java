package dev.medallion.sink.export;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.TableSnapshot;
import java.util.stream.Collectors;

/**
 * One version of one Delta table.
 *
 * @param files a digest of its files' names, which tells it from that version of a table made anew
 */
record Edition(long version, String files) {
  static final Edition NONE = new Edition(-1, "none");

  static Edition of(TableSnapshot snapshot) {
    String names =
        snapshot.files().stream().map(DataFile::key).sorted().collect(Collectors.joining("\n"));
    return new Edition(snapshot.version(), Digests.of(names));
  }
}
