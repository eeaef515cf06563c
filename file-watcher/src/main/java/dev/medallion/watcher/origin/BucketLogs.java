package dev.medallion.watcher.origin;

import static dev.medallion.watcher.origin.internal.LoggedFolder.DELTA_LOG;
import static dev.medallion.watcher.origin.internal.LoggedFolder.SPARK_LOG;

import dev.medallion.runtime.storage.Store;
import dev.medallion.watcher.origin.Origin.Listener;
import dev.medallion.watcher.origin.internal.LoggedFolder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Finds the logs among the keys of a bucket's listing, which come in no promised order. */
final class BucketLogs {
  private final Store store;
  private final FolderLogs logs;
  private final String root;
  private final Glob glob;
  private final Map<String, LoggedFolder> tables = new TreeMap<>();
  private final Map<String, LoggedFolder> sinks = new TreeMap<>();

  /** The source's folder, and those above it, that no listing of the source shows. */
  private @Nullable List<Above> above;

  private record Above(LoggedFolder folder, String log) {}

  /** {@code root} is the key of the source's folder: empty, or ending in a slash. */
  BucketLogs(Store store, FolderLogs logs, String root, Glob glob) {
    this.store = store;
    this.logs = logs;
    this.root = root;
    this.glob = glob;
  }

  /** Whether the last listing showed that all of the source is in one Delta table. */
  boolean isOneTable() {
    return tables.containsKey("");
  }

  void clear() {
    tables.clear();
    sinks.clear();
  }

  /** Takes a path of the listing, below the source's folder. */
  void add(String path) {
    prefixOf(DELTA_LOG, path)
        .filter(glob::mayTakeParquetIn)
        .ifPresent(prefix -> tables.computeIfAbsent(prefix, this::below));
    prefixOf(SPARK_LOG, path).ifPresent(prefix -> sinks.computeIfAbsent(prefix, this::below));
  }

  boolean isLog(String path) {
    return prefixOf(DELTA_LOG, path).filter(glob::mayTakeParquetIn).isPresent()
        || prefixOf(SPARK_LOG, path).isPresent();
  }

  /** Call it when the listing has ended, before its files are judged. */
  void report(boolean singleObject, Listener listener) throws IOException {
    if (above == null) {
      above = lookAbove(singleObject);
    }
    above.forEach(each -> (each.log().equals(DELTA_LOG) ? tables : sinks).put("", each.folder()));
    logs.beginListing();
    for (LoggedFolder table : tables.values()) {
      if (!logs.isInTable(table.prefix())) {
        logs.foundTable(table, listener);
      }
    }
    for (LoggedFolder sink : sinks.values()) {
      if (!logs.isInTable(sink.prefix())) {
        logs.foundSink(sink);
      }
    }
  }

  private List<Above> lookAbove(boolean singleObject) {
    List<Above> found = new ArrayList<>();
    String key = root;
    if (singleObject && glob.mayTakeParquetIn("")) {
      lookAt(key, DELTA_LOG, found);
    }
    // A source such as sales/day=2024-05-01 is a part of what its folders above hold.
    while (found.isEmpty() && key.matches("(?s)(.*/)?[^/=]+=[^/]*/")) {
      key = key.substring(0, key.lastIndexOf('/', key.length() - 2) + 1);
      if (glob.mayTakeParquetIn("")) {
        lookAt(key, DELTA_LOG, found);
      }
      lookAt(key, SPARK_LOG, found);
    }
    return found;
  }

  private void lookAt(String key, String log, List<Above> found) {
    try {
      if (!store.listFrom(key + log, "").isEmpty()) {
        found.add(
            new Above(
                new LoggedFolder(store, key, "", root.substring(key.length()), glob::matches),
                log));
      }
    } catch (IOException e) {
      // The source itself has just answered, so its credentials may allow no more than that.
      logs.cannotLookAbove(store.describe(root));
    }
  }

  private Optional<String> prefixOf(String log, String path) {
    int end = path.startsWith(log + "/") ? 0 : path.indexOf("/" + log + "/") + 1;
    boolean isLog = path.startsWith(log + "/", end);
    return isLog && (end == 0 || glob.entersFolder(path.substring(0, end - 1)))
        ? Optional.of(path.substring(0, end))
        : Optional.empty();
  }

  private LoggedFolder below(String prefix) {
    return new LoggedFolder(store, root + prefix, prefix, "", glob::matches);
  }
}
