package dev.medallion.lake;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.runtime.storage.Folders;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Removes the tables that one pipeline has made, and only their own files. */
public final class TableRemoval {
  /**
   * Written before a table's files are deleted. If the removal is interrupted, it tells the next
   * attempt that the unreadable remains are this pipeline's.
   */
  static final String MARKER = "_being_removed";

  private final Store store;
  private final Lake lake;
  private final Pipeline pipeline;

  public TableRemoval(Pipeline pipeline) {
    this.store = Stores.open(pipeline.lake(), pipeline.storage());
    this.lake = Lake.open(pipeline);
    this.pipeline = pipeline;
  }

  /**
   * Tables that are no longer in the pipeline file go too, and the status files. Returns the
   * tables.
   */
  public List<TableName> removeAll() {
    lake.statusFiles(pipeline.name()).deleteAll();
    return remove(table -> true).stream().filter(table -> table.layer() != Layer.TESTS).toList();
  }

  /** Removes one table, whose name may be in any letter case. It need not exist. */
  public void remove(String name) {
    remove(table -> table.toString().equalsIgnoreCase(name));
  }

  /** The pipeline's tables in the lake that its file no longer has. */
  public List<TableName> leftBehind() {
    List<TableName> found = new ArrayList<>();
    try {
      for (Layer layer : List.of(Layer.BRONZE, Layer.SILVER, Layer.GOLD)) {
        filesByFolder(layer)
            .forEach(
                (name, files) -> {
                  TableName table = new TableName(layer, name);
                  boolean isKnown =
                      pipeline.find(table.toString()).isPresent()
                          || pipeline.formerNames().containsValue(table);
                  if (!isKnown && isOurs(table, files)) {
                    found.add(table);
                  }
                });
      }
    } catch (IOException e) {
      throw new MedallionException(
          "Could not list the tables in %s: %s."
              .formatted(store.describe(""), MedallionException.causeOf(e)),
          e);
    }
    return found;
  }

  private List<TableName> remove(Predicate<TableName> wanted) {
    List<TableName> removed = new ArrayList<>();
    try {
      for (Layer layer : Layer.values()) {
        for (Map.Entry<String, List<String>> folder : filesByFolder(layer).entrySet()) {
          TableName table = new TableName(layer, folder.getKey());
          if (wanted.test(table) && isOurs(table, folder.getValue())) {
            remove(new TableFolder(store, table), folder.getValue());
            removed.add(table);
          }
        }
        removeIfEmpty(layer.toString());
      }
      removeIfEmpty("");
    } catch (IOException e) {
      throw new MedallionException(
          "Could not remove the tables in %s: %s."
              .formatted(store.describe(""), MedallionException.causeOf(e)),
          e);
    }
    return removed;
  }

  private Map<String, List<String>> filesByFolder(Layer layer) throws IOException {
    Map<String, List<String>> files = new TreeMap<>();
    store.list(
        layer.toString(),
        entry -> {
          String[] parts = entry.key().split("/", 3);
          if (parts.length == 3) {
            files.computeIfAbsent(parts[1], unused -> new ArrayList<>()).add(parts[2]);
          }
        });
    return files;
  }

  private boolean isOurs(TableName table, List<String> files) {
    if (files.contains(MARKER)) {
      return true;
    }
    boolean inPipeline =
        pipeline.find(table.toString()).isPresent()
            || table.layer() == Layer.TESTS
            || MetaTables.inTheLake().anyMatch(table::equals);
    try {
      return lake.table(table)
          .snapshot()
          .map(snapshot -> pipeline.name().equals(snapshot.properties().get(Lake.PIPELINE_NAME)))
          .orElse(inPipeline && files.stream().anyMatch(TableRemoval::isDataFile));
    } catch (MedallionException unreadable) {
      return inPipeline && files.stream().anyMatch(TableRemoval::isDataFile);
    }
  }

  private void remove(TableFolder folder, List<String> files) throws IOException {
    store.putIfAbsent(folder.key(MARKER), new byte[0]);
    for (String file : files) {
      if (file.startsWith("_delta_log/")
          || isDataFile(file)
          || file.matches(TableFolder.DATA_FOLDERS + "\\.[0-9a-f-]{36}\\.tmp")) {
        store.delete(folder.key(file));
      }
    }
    folder.deleteEmptyFolders();
    store.delete(folder.key(MARKER));
    removeIfEmpty(folder.log());
    removeIfEmpty(folder.root());
  }

  private static boolean isDataFile(String file) {
    return TableFolder.intendedVersion(file).isPresent();
  }

  private void removeIfEmpty(String key) throws IOException {
    Optional<Path> folder = store.local(key);
    if (folder.isPresent()) {
      Folders.deleteIfEmpty(folder.get());
    }
  }
}
