package dev.medallion.lake;

import dev.medallion.lake.internal.TablePlaces;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.internal.lake.FolderNames;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.runtime.storage.Folders;
import dev.medallion.runtime.storage.Store;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Removes the tables that one pipeline has made, and only their own files. */
public final class TableRemoval {
  /**
   * Written before a table's files are deleted. If the removal is interrupted, it tells the next
   * attempt that the unreadable remains are this pipeline's.
   */
  static final String MARKER = "_being_removed";

  /** The files in a folder that may be a table's, by their keys below it. */
  private record Found(TableFolder folder, List<String> files) {}

  private final LakeFolders folders;
  private final Lake lake;
  private final Pipeline pipeline;

  public TableRemoval(Pipeline pipeline) {
    this.folders = new LakeFolders(pipeline);
    this.lake = Lake.open(pipeline);
    this.pipeline = pipeline;
  }

  /**
   * Tables that are no longer in the pipeline file go too, and the status files. Returns the
   * tables.
   */
  public List<TableName> removeAll() {
    List<TableName> removed = remove(table -> true);
    lake.statusFiles(pipeline.name()).deleteAll();
    removeEmptyLayers();
    return removed.stream().filter(table -> table.layer() != Layer.TESTS).distinct().toList();
  }

  /** Removes one table, whose name may be in any letter case. It need not exist. */
  public void remove(String name) {
    remove(table -> table.toString().equalsIgnoreCase(name));
    removeEmptyLayers();
  }

  /** The pipeline's tables in the lake that its file no longer has. */
  public List<TableName> leftBehind() {
    return find(
            table ->
                pipeline.find(table.toString()).isEmpty()
                    && !pipeline.formerNames().containsValue(table),
            List.of(Layer.BRONZE, Layer.SILVER, Layer.GOLD))
        .stream()
        .map(found -> found.folder().name())
        .distinct()
        .toList();
  }

  /** Whether a folder has files of a table that this pipeline made. For Medallion's own use. */
  public boolean isAt(TableName table, String location) {
    return isOurs(list(folders.at(table, location)), true);
  }

  /** Removes a table from a folder, if it {@link #isAt} it. For Medallion's own use. */
  public void removeAt(TableName table, String location) {
    Found found = list(folders.at(table, location));
    if (isOurs(found, true)) {
      remove(found);
    }
  }

  /**
   * A file in a folder that has no Delta log, and that is neither ours nor {@link #isHarmless}. For
   * Medallion's own use.
   */
  public Optional<String> strangerAt(TableName table, String location) {
    List<String> files = list(folders.at(table, location)).files();
    return files.stream().anyMatch(file -> file.startsWith("_delta_log/"))
        ? Optional.empty()
        : files.stream()
            .filter(file -> !isDataFile(file) && !isDraft(file) && !isHarmless(file))
            .min(Comparator.naturalOrder());
  }

  /** A hidden file such as .keep or _SUCCESS, of a kind that no cleanup of a table deletes. */
  static boolean isHarmless(String file) {
    return file.matches("[._][^/]*") && !file.matches("(?s).*\\.(parquet|tmp|crc)");
  }

  /** What a killed writer leaves of a file that it was putting in place, or of a bucket's test. */
  static boolean isDraft(String file) {
    return file.matches("(?s)(.*/)?\\.[0-9a-f-]{36}\\.tmp|_medallion_probe_[0-9a-f-]{36}");
  }

  private List<TableName> remove(Predicate<TableName> wanted) {
    List<Found> tables = find(wanted, List.of(Layer.values()));
    tables.forEach(this::remove);
    return tables.stream().map(found -> found.folder().name()).toList();
  }

  /** Our tables in these layers' folders, and those that have or had a location of their own. */
  private List<Found> find(Predicate<TableName> wanted, List<Layer> layers) {
    Map<String, TableName> located = located();
    List<Found> all = new ArrayList<>();
    for (Layer layer : layers) {
      filesByFolder(layer)
          .forEach(
              (name, files) -> {
                TableName table = new TableName(layer, name);
                String location = pipeline.folder(layer) + "/" + name;
                if (wanted.test(table)
                    && located.keySet().stream()
                        .noneMatch(own -> FolderNames.holds(location, own))) {
                  all.add(new Found(folders.at(table, location), files));
                }
              });
    }
    located.forEach(
        (location, table) -> {
          if (wanted.test(table)) {
            all.add(list(folders.at(table, location)));
          }
        });
    all.removeIf(found -> !isOurs(found, isKnown(found.folder().name())));
    return all;
  }

  /** By location. The last run has noted those that the file may no longer have. */
  private Map<String, TableName> located() {
    Map<String, TableName> tables = new LinkedHashMap<>();
    TablePlaces.noted(pipeline, lake.statusFiles(pipeline.name()))
        .homes()
        .forEach((table, location) -> tables.put(location, table));
    for (TableDefinition table : pipeline.tables()) {
      String location = pipeline.lakeSettings(table.name()).location();
      if (location != null) {
        tables.keySet().removeIf(noted -> FolderNames.holds(noted, location));
        tables.put(location, table.name());
      }
    }
    return tables;
  }

  private Map<String, List<String>> filesByFolder(Layer layer) {
    Store store = folders.storeAt(pipeline.folder(layer));
    Map<String, List<String>> files = new TreeMap<>();
    try {
      store.list(
          "",
          entry -> {
            String[] parts = entry.key().split("/", 2);
            if (parts.length == 2) {
              files.computeIfAbsent(parts[0], unused -> new ArrayList<>()).add(parts[1]);
            }
          });
    } catch (IOException e) {
      throw new MedallionException(
          "Could not list the tables in %s: %s."
              .formatted(store.describe(""), MedallionException.causeOf(e)),
          e);
    }
    return files;
  }

  private static Found list(TableFolder folder) {
    List<String> files = new ArrayList<>();
    try {
      folder.store().list(folder.root(), file -> files.add(folder.below(file.key())));
    } catch (IOException e) {
      throw folder.failure("list", e);
    }
    return new Found(folder, files);
  }

  private boolean isKnown(TableName table) {
    return pipeline.find(table.toString()).isPresent()
        || table.layer() == Layer.TESTS
        || MetaTables.inTheLake().anyMatch(table::equals);
  }

  /** Without a log to say whose they are, data files are ours only where a table is expected. */
  private boolean isOurs(Found found, boolean expected) {
    if (found.files().contains(MARKER)) {
      return true;
    }
    boolean seemsOurs = expected && found.files().stream().anyMatch(TableRemoval::isDataFile);
    try {
      return lake.tableIn(found.folder())
          .snapshot()
          .map(snapshot -> snapshot.isMadeBy(pipeline.name()))
          .orElse(seemsOurs);
    } catch (MedallionException unreadable) {
      return seemsOurs;
    }
  }

  private void remove(Found found) {
    TableFolder folder = found.folder();
    Store store = folder.store();
    try {
      store.putIfAbsent(folder.key(MARKER), new byte[0]);
      for (String file : found.files()) {
        if (file.startsWith("_delta_log/") || isDataFile(file) || isDraft(file)) {
          store.delete(folder.key(file));
        }
      }
      folder.deleteEmptyFolders();
      store.delete(folder.key(MARKER));
      removeIfEmpty(store, folder.log());
      removeIfEmpty(store, folder.root());
    } catch (IOException e) {
      throw folder.failure("remove", e);
    }
  }

  private static boolean isDataFile(String file) {
    return TableFolder.intendedVersion(file).isPresent();
  }

  /** Innermost first, since the tests may lie with the meta tables, and those with bronze. */
  private void removeEmptyLayers() {
    Stream.concat(Stream.of(Layer.values()).map(pipeline::folder), Stream.of(pipeline.lake()))
        .sorted(Comparator.reverseOrder())
        .map(folders::storeAt)
        .forEach(store -> removeIfEmpty(store, ""));
  }

  private static void removeIfEmpty(Store store, String key) {
    Optional<Path> folder = store.local(key);
    try {
      if (folder.isPresent()) {
        Folders.deleteIfEmpty(folder.get());
      }
    } catch (IOException stays) {
      // A layer's or a table's folder may be a mount point. Being empty, it does no harm.
    }
  }
}
