package dev.medallion.lake;

import dev.medallion.runtime.storage.Store;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * Finds the version that a table had at some time. Like Spark, it takes a version's time from its
 * log file. A log that was copied has the time of the copy, and then it goes by the time that each
 * commit has recorded.
 */
final class TimeTravel {
  /** No commit takes this long to reach its log file. */
  private static final Duration SIGN_OF_A_COPY = Duration.ofMinutes(10);

  private final DeltaTable table;
  private final TableFolder folder;

  /** The log files of the versions that can be loaded. */
  private final NavigableMap<Long, Store.Entry> entries;

  /** Each is later than the one before, whatever the clocks said. */
  private final NavigableMap<Long, Instant> times = new TreeMap<>();

  TimeTravel(DeltaTable table) throws IOException {
    this.table = table;
    this.folder = table.folder();
    LogListing log = LogListing.of(folder, 0);
    this.entries = log.entries().tailMap(log.firstLoadable(), true);
    long millis = Long.MIN_VALUE;
    for (Map.Entry<Long, Store.Entry> entry : entries.entrySet()) {
      millis = Math.max(millis + 1, entry.getValue().modified().toEpochMilli());
      times.put(entry.getKey(), Instant.ofEpochMilli(millis));
    }
  }

  PastVersion at(Instant time) throws IOException {
    if (entries.isEmpty()) {
      return new PastVersion.NeverWritten();
    }
    long first = entries.firstKey();
    long version = first - 1 + times.values().stream().filter(each -> !each.isAfter(time)).count();
    if (version < first || isCopied(version + 1)) {
      version = byRecordedTime(time);
    }
    if (version < 0) {
      return new PastVersion.NotYet(timeOf(oldestReadable(files())));
    }
    Optional<TableSnapshot> snapshot =
        version < first ? Optional.empty() : new TableLog(folder, table.cache()).load(version);
    Set<String> files = files();
    return snapshot.isPresent()
            && snapshot.get().files().stream().allMatch(file -> files.contains(file.key()))
        ? new PastVersion.Found(snapshot.get())
        : new PastVersion.Expired(timeOf(oldestReadable(files)));
  }

  /** One less than the first version if all are later. */
  private long byRecordedTime(Instant time) throws IOException {
    long before = entries.firstKey() - 1;
    long after = entries.lastKey() + 1;
    while (after - before > 1) {
      long middle = before + (after - before) / 2;
      if (recordedTime(middle).isAfter(time)) {
        after = middle;
      } else {
        before = middle;
      }
    }
    return before;
  }

  /** A log entry outlasts the data files that it replaced, so the log alone cannot tell. */
  private long oldestReadable(Set<String> files) throws IOException {
    long version = entries.lastKey();
    while (version > entries.firstKey()
        && LogEntry.read(folder, version)
            .filter(entry -> files.containsAll(entry.removed().keySet()))
            .isPresent()) {
      version--;
    }
    return version;
  }

  private Instant timeOf(long version) throws IOException {
    return isCopied(version) ? recordedTime(version) : fileTime(version);
  }

  private boolean isCopied(long version) throws IOException {
    return entries.containsKey(version)
        && recordedTime(version).plus(SIGN_OF_A_COPY).isBefore(fileTime(version));
  }

  /** Not every program records one. */
  private Instant recordedTime(long version) throws IOException {
    return LogEntry.read(folder, version)
        .map(entry -> entry.commit().time())
        .filter(time -> time.isAfter(Instant.EPOCH))
        .orElse(fileTime(version));
  }

  private Instant fileTime(long version) {
    return times.getOrDefault(version, Instant.EPOCH);
  }

  private Set<String> files() throws IOException {
    Set<String> files = new HashSet<>();
    folder.store().list(folder.root(), file -> files.add(folder.below(file.key())));
    return files;
  }
}
