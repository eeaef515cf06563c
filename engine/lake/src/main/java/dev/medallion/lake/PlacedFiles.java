package dev.medallion.lake;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** An edit's data and change files, once they are in the table's folder. */
record PlacedFiles(List<DataFile> added, List<DataFile> changes) {
  /** Moves the files in, under names that only this version may commit. */
  static PlacedFiles upload(
      TableFolder folder, FileCache cache, Edit edit, long version, Instant now)
      throws IOException {
    PlacedFiles placed = new PlacedFiles(new ArrayList<>(), new ArrayList<>());
    for (NewFile file : edit.added()) {
      String key =
          PartitionFolder.of(edit.partitionColumns(), file.partition())
              + TableFolder.newDataFile(version);
      placed.added.add(upload(folder, cache, file, key, now));
    }
    for (NewFile file : edit.changeFiles()) {
      String key =
          TableFolder.CHANGE_DATA
              + PartitionFolder.of(edit.partitionColumns(), file.partition())
              + TableFolder.newChangeFile(version);
      placed.changes.add(upload(folder, cache, file, key, now));
    }
    Optional<DiskSpelling> disk = folder.store().local(folder.root()).map(DiskSpelling::new);
    return disk.isEmpty()
        ? placed
        : new PlacedFiles(spelled(placed.added, disk.get()), spelled(placed.changes, disk.get()));
  }

  /** For when another writer has taken their version. */
  void delete(TableFolder folder) throws IOException {
    for (DataFile file : Stream.concat(added.stream(), changes.stream()).toList()) {
      folder.store().delete(folder.key(file.key()));
    }
  }

  private static List<DataFile> spelled(List<DataFile> files, DiskSpelling disk)
      throws IOException {
    List<DataFile> spelled = new ArrayList<>();
    for (DataFile file : files) {
      spelled.add(
          new DataFile(
              disk.of(file.key()),
              file.size(),
              file.rows(),
              file.modified(),
              file.stats(),
              file.partition()));
    }
    return spelled;
  }

  private static DataFile upload(
      TableFolder folder, FileCache cache, NewFile file, String key, Instant now)
      throws IOException {
    DataFile placed =
        new DataFile(
            key, Files.size(file.path()), file.rows(), now, file.stats(), file.partition());
    try {
      cache.upload(folder.store(), folder.key(key), file.path());
    } catch (NoSuchFileException swept) {
      // A sweep may delete a partition's new folder in the moment before its first file is in it.
      cache.upload(folder.store(), folder.key(key), file.path());
    }
    return placed;
  }
}
