package dev.medallion.lake;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.storage.Store;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table's log entries, which never change, so that a sweep need not read them all again. It keeps
 * as many as fit. For one thread, but for {@link #close}.
 */
final class EntryCache implements AutoCloseable {
  private static final long CEILING = 8 << 20;

  /** The objects around an entry's own name, and around the name of each file that it names. */
  private static final int ENTRY_OVERHEAD = 400;

  private static final int FILE_OVERHEAD = 120;

  private final TableFolder folder;
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(CEILING);
  private final Map<Store.Entry, LogEntry> entries = new HashMap<>();
  private boolean closed;

  EntryCache(TableFolder folder) {
    this.folder = folder;
  }

  /** Forgets the entries that are not among these, and all when memory is short. */
  synchronized void retain(Collection<Store.Entry> files) {
    entries.keySet().retainAll(new HashSet<>(files));
    memory.set(
        entries.entrySet().stream().mapToLong(each -> size(each.getKey(), each.getValue())).sum());
    if (memory.isFull()) {
      entries.clear();
      memory.clear();
    }
  }

  /** Empty when the entry has been deleted. */
  Optional<LogEntry> read(Store.Entry file, long version) throws IOException {
    LogEntry known = known(file);
    if (known != null) {
      return Optional.of(known);
    }
    Optional<LogEntry> read = LogEntry.read(folder, version);
    read.ifPresent(entry -> keep(file, entry));
    return read;
  }

  @Override
  public synchronized void close() {
    closed = true;
    entries.clear();
    memory.clear();
  }

  private synchronized @Nullable LogEntry known(Store.Entry file) {
    return entries.get(file);
  }

  private synchronized void keep(Store.Entry file, LogEntry entry) {
    long size = size(file, entry);
    if (!closed && !memory.isFull() && memory.held() + size < CEILING) {
      entries.put(file, entry);
      memory.add(size);
    }
  }

  private static long size(Store.Entry file, LogEntry entry) {
    return ENTRY_OVERHEAD
        + file.key().length()
        + Stream.concat(entry.removed().keySet().stream(), entry.changes().keySet().stream())
            .mapToLong(key -> FILE_OVERHEAD + key.length())
            .sum();
  }
}
