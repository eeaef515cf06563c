package dev.medallion.lake;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.Folders;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Takes a table to another folder, with all its versions. A rename on one disk is one step.
 * Otherwise the files are copied, and a move or a copy that was killed can be repeated.
 */
public final class TableMove {
  private final Pipeline pipeline;
  private final TableFolder from;
  private final TableFolder to;

  /** For a renamed table. */
  public TableMove(Pipeline pipeline, TableName from, TableName to) {
    this(pipeline, from, pipeline.location(from), to);
  }

  private TableMove(Pipeline pipeline, TableName from, String location, TableName to) {
    LakeFolders folders = new LakeFolders(pipeline);
    this.pipeline = pipeline;
    this.from = folders.at(from, location);
    this.to = folders.of(to);
  }

  /**
   * Copies a table from an earlier location to its present one, and leaves the original. For
   * Medallion's own use.
   *
   * @param beforeCopying runs before the first file is written
   * @return false, with nothing copied, if the present location has files that the original lacks
   */
  public static boolean copy(
      Pipeline pipeline, TableName table, String earlier, Runnable beforeCopying) {
    TableMove move = new TableMove(pipeline, table, earlier, table);
    try {
      Map<String, Store.Entry> files = files(move.from);
      Map<String, Store.Entry> arrived = files(move.to);
      if (!includes(files, arrived)) {
        return false;
      }
      beforeCopying.run();
      move.copy(files, arrived);
      return true;
    } catch (IOException e) {
      throw move.from.failure("copy", e);
    }
  }

  /** Does nothing when the old folder is gone, or is not this pipeline's. */
  public void run() {
    try {
      Map<String, Store.Entry> files = files(from);
      if (files.containsKey(TableRemoval.MARKER)) {
        new TableRemoval(pipeline).remove(from.name().toString());
      } else if (!files.isEmpty() && isOurs()) {
        move(files);
      }
    } catch (IOException e) {
      throw from.failure("rename", e);
    }
  }

  private boolean isOurs() {
    return Lake.open(pipeline)
        .tableIn(from)
        .snapshot()
        .filter(snapshot -> snapshot.isMadeBy(pipeline.name()))
        .isPresent();
  }

  private void move(Map<String, Store.Entry> files) throws IOException {
    Map<String, Store.Entry> arrived = files(to);
    if (!includes(files, arrived)) {
      throw new MedallionException(
          "%s cannot be renamed to %s, since %s holds other files. Move them away."
              .formatted(from.name(), to.name(), to.store().describe(to.root())));
    }
    if (!arrived.isEmpty() || !renameFolder()) {
      copy(files, arrived);
      new TableRemoval(pipeline).remove(from.name().toString());
    }
  }

  /** False unless both folders are on one disk. */
  private boolean renameFolder() throws IOException {
    Path folder = from.store().local(from.root()).orElse(null);
    Path target = to.store().local(to.root()).orElse(null);
    if (folder == null || target == null || Files.isSymbolicLink(target)) {
      return false;
    }
    Folders.delete(target);
    Files.createDirectories(target.getParent());
    try {
      Files.move(folder, target, StandardCopyOption.ATOMIC_MOVE);
      return true;
    } catch (AtomicMoveNotSupportedException onAnotherDisk) {
      return false;
    }
  }

  private void copy(Map<String, Store.Entry> files, Map<String, Store.Entry> arrived)
      throws IOException {
    try (TempFolder scratch = TempFolder.create()) {
      for (Map.Entry<String, Store.Entry> file : files.entrySet()) {
        if (!arrived.containsKey(file.getKey())) {
          copyFile(file.getValue(), to.key(file.getKey()), scratch.newFile());
        }
      }
    }
  }

  /** Spark takes a version's time from its log file. Only a disk lets a copy keep that. */
  private void copyFile(Store.Entry file, String key, Path local) throws IOException {
    try (InputStream in = from.store().open(file.key())) {
      Files.copy(in, local, StandardCopyOption.REPLACE_EXISTING);
    }
    to.store().moveIn(key, local);
    Optional<Path> copy = to.store().local(key);
    if (copy.isPresent()) {
      Files.setLastModifiedTime(copy.get(), FileTime.from(file.modified()));
    }
  }

  private static boolean includes(Map<String, Store.Entry> all, Map<String, Store.Entry> some) {
    return some.entrySet().stream()
        .filter(file -> !TableRemoval.isHarmless(file.getKey()))
        .allMatch(
            file -> {
              Store.Entry original = all.get(file.getKey());
              return original != null && original.size() == file.getValue().size();
            });
  }

  /** Data files come before the log, so that no version names a file that has not been copied. */
  private static Map<String, Store.Entry> files(TableFolder folder) throws IOException {
    Map<String, Store.Entry> files =
        new TreeMap<>(
            Comparator.<String, Boolean>comparing(file -> file.startsWith("_delta_log/"))
                .thenComparing(Comparator.naturalOrder()));
    folder.store().list(folder.root(), file -> files.put(folder.below(file.key()), file));
    files.keySet().removeIf(TableRemoval::isDraft);
    return files;
  }
}
