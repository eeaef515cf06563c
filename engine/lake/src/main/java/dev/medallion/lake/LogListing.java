package dev.medallion.lake;

import dev.medallion.runtime.storage.Store;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The versions that a table's log has files for. */
record LogListing(
    NavigableMap<Long, Store.Entry> entries, NavigableMap<Long, List<String>> checkpoints) {
  private static final Pattern NAME =
      Pattern.compile("/(\\d{20})\\.(?:(json)|checkpoint(?:\\.\\d{10}\\.(\\d{10}))?\\.parquet)$");

  /** The oldest version that can be loaded, in a listing of the whole log. */
  long firstLoadable() {
    return entries.containsKey(0L) || checkpoints.isEmpty() ? 0 : checkpoints.firstKey();
  }

  /** Leaves out a checkpoint that lacks one of its parts. */
  static LogListing of(TableFolder folder, long from) throws IOException {
    LogListing found = new LogListing(new TreeMap<>(), new TreeMap<>());
    Map<String, List<String>> parts = new HashMap<>();
    for (Store.Entry file : folder.store().listFrom(folder.log(), TableFolder.padded(from))) {
      Matcher name = NAME.matcher(file.key());
      if (!name.find()) {
        continue;
      }
      long version = Long.parseLong(name.group(1));
      if (name.group(2) != null) {
        found.entries.put(version, file);
        continue;
      }
      int count = name.group(3) == null ? 1 : Integer.parseInt(name.group(3));
      List<String> keys = parts.computeIfAbsent(version + "/" + count, unused -> new ArrayList<>());
      keys.add(file.key());
      if (keys.size() == count) {
        found.checkpoints.put(version, keys);
      }
    }
    return found;
  }
}
