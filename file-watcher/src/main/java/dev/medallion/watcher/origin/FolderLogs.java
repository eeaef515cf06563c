package dev.medallion.watcher.origin;

import dev.medallion.watcher.origin.Origin.Listener;
import dev.medallion.watcher.origin.internal.LoggedFolder;
import dev.medallion.watcher.origin.internal.SparkLog;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The folders of one source that have a log, and which of the files in a listing they leave to be
 * loaded. Each is known by its {@link LoggedFolder#prefix}.
 */
final class FolderLogs {
  private record Sink(LoggedFolder folder, SparkLog log) {}

  private final boolean onlyDelta;
  private final Warnings warnings;
  private final Set<String> tables = new HashSet<>();
  private final Set<String> tablesOfThisRun = new HashSet<>();
  private Map<String, Sink> sinks = new HashMap<>();
  private Map<String, Sink> earlierSinks = Map.of();

  /** {@code onlyDelta} leaves out every file that is in no Delta table. */
  FolderLogs(boolean onlyDelta, Warnings warnings) {
    this.onlyDelta = onlyDelta;
    this.warnings = warnings;
  }

  void beginListing() {
    tables.clear();
    earlierSinks = sinks;
    sinks = new HashMap<>();
  }

  void foundTable(LoggedFolder table, Listener listener) {
    tables.add(table.prefix());
    tablesOfThisRun.add(table.prefix());
    listener.deltaTable(table);
    // The listing says nothing about its files, so none of them counts as missing.
    listener.unreachable(table.prefix().replaceFirst("/$", ""));
  }

  void foundSink(LoggedFolder folder) throws IOException {
    Sink earlier = earlierSinks.get(folder.prefix());
    SparkLog log = earlier == null ? new SparkLog(folder.store(), folder.key()) : earlier.log();
    sinks.put(folder.prefix(), new Sink(folder, log));
    log.refresh();
  }

  void cannotLookAbove(String source) {
    warnings.unknownParent(source);
  }

  boolean isInTable(String path) {
    return outermost(tables, path) != null;
  }

  boolean isInSink(String path) {
    return outermost(sinks.keySet(), path) != null;
  }

  /** Whether a file is one to load. {@code describe} gives a path as the user knows it. */
  boolean admits(String path, UnaryOperator<String> describe, Listener listener) {
    if (isInTable(path)) {
      return false;
    }
    if (onlyDelta) {
      warnings.noDeltaLog(describe.apply(""));
      return false;
    }
    // A table that is being deleted may lose its log before its files.
    String former = outermost(tablesOfThisRun, path);
    if (former != null && (path.endsWith(".parquet") || path.endsWith(".bin"))) {
      warnings.lostDeltaLog(describe.apply(former));
      return false;
    }
    Sink sink = sinks.get(outermost(sinks.keySet(), path));
    if (sink != null && !sink.log().hasCommitted(sink.folder().innerPath(path))) {
      listener.uncommitted(path);
      return false;
    }
    return true;
  }

  private static @Nullable String outermost(Set<String> prefixes, String path) {
    int end = 0;
    while (!prefixes.isEmpty()) {
      if (prefixes.contains(path.substring(0, end))) {
        return path.substring(0, end);
      }
      end = path.indexOf('/', end) + 1;
      if (end == 0) {
        break;
      }
    }
    return null;
  }
}
