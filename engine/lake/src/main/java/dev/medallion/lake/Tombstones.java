package dev.medallion.lake;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gathers the {@code remove} actions for a checkpoint. They tell another program's {@code VACUUM}
 * when a file was replaced, and without one it goes by when the file was written. Only checkpoints
 * need them, so they are read from the log for each, and not kept in memory.
 */
final class Tombstones {
  private static final Logger LOG = LoggerFactory.getLogger(Tombstones.class);

  /**
   * A tombstone whose file has been deleted is still kept while it is younger than {@link #YOUNG}
   * and the table has no more than this many.
   */
  private static final int FEW = 1000;

  private static final Duration YOUNG = Duration.ofDays(7);

  private final TableFolder folder;
  private final FileCache cache;
  private final Map<String, JsonNode> byFile = new LinkedHashMap<>();

  private Tombstones(TableFolder folder, FileCache cache) {
    this.folder = folder;
    this.cache = cache;
  }

  static List<JsonNode> of(TableFolder folder, FileCache cache, TableSnapshot snapshot, Instant now)
      throws IOException {
    Tombstones tombstones = new Tombstones(folder, cache);
    tombstones.readUpTo(snapshot.version());
    snapshot.files().forEach(live -> tombstones.byFile.remove(live.key()));
    tombstones.dropSpent(now);
    return List.copyOf(tombstones.byFile.values());
  }

  /**
   * Goes on from the last checkpoint that has them all, or else through the whole log. An entry is
   * swept only after the files that it removed, so one that is gone leaves no tombstone to miss.
   */
  private void readUpTo(long version) throws IOException {
    LastCheckpoint last = LastCheckpoint.read(folder);
    long from = last.hasTombstones() && last.version() <= version ? last.version() : 0;
    LogListing log = LogListing.of(folder, from);
    if (from > 0 && !readCheckpoint(log, from)) {
      from = 0;
      log = LogListing.of(folder, 0);
    }
    Long newest = log.checkpoints().floorKey(version);
    if (newest != null && newest != from) {
      readCheckpoint(log, newest);
    }
    for (long entry : log.entries().subMap(from, false, version, true).keySet()) {
      Json.values(folder.read(folder.entry(entry)).orElse(new byte[0])).forEach(this::take);
    }
  }

  /**
   * False when the checkpoint is missing or damaged. That is no failure, since it must not stop a
   * new one from being written.
   */
  private boolean readCheckpoint(LogListing log, long version) throws IOException {
    List<String> parts = log.checkpoints().getOrDefault(version, List.of());
    for (String part : parts) {
      Path copy = cache.copyOf(folder.store(), part);
      try {
        Checkpoint.read(copy, "remove"::equals).forEach(this::take);
      } catch (IOException | RuntimeException e) {
        LOG.warn("Could not read checkpoint {} of {}", version, folder.name(), e);
        return false;
      }
    }
    return !parts.isEmpty();
  }

  private void take(JsonNode action) {
    if (action.has("remove")) {
      byFile.put(LogState.key(action.get("remove")), action);
    }
  }

  /**
   * Drops tombstones whose files no longer exist. A busy table replaces 200,000 files a week but
   * deletes most of them much sooner, so keeping all would bloat its checkpoints.
   */
  private void dropSpent(Instant now) throws IOException {
    long keptSince = byFile.size() > FEW ? Long.MAX_VALUE : now.minus(YOUNG).toEpochMilli();
    Set<String> spent = new HashSet<>();
    byFile.forEach(
        (file, action) -> {
          if (action.get("remove").path("deletionTimestamp").asLong() < keptSince) {
            spent.add(file);
          }
        });
    if (!spent.isEmpty()) {
      folder
          .store()
          .list(folder.root(), stillThere -> spent.remove(folder.below(stillThere.key())));
      byFile.keySet().removeAll(spent);
    }
  }
}
