package dev.medallion.watcher.feed;

import dev.medallion.watcher.feed.Arrival.State;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.Ledger;
import dev.medallion.watcher.origin.SeenFile;
import dev.medallion.watcher.origin.Writers;
import java.util.Optional;
import java.util.stream.Stream;

/** The files that are new or different: those that are ready to be read, and those that settle. */
final class PendingFiles {
  private final Ledger ledger;
  private final CheckRules checks;
  private final ReadyFiles ready = new ReadyFiles();
  private final UnsettledFiles unsettled;

  PendingFiles(Ledger ledger, CheckRules checks) {
    this.ledger = ledger;
    this.checks = checks;
    this.unsettled =
        new UnsettledFiles(
            Writers::holding,
            this::hasLoadedRows,
            file -> checks.bytesToRead(file, ledger.file(file.path())));
  }

  ReadyFiles ready() {
    return ready;
  }

  UnsettledFiles unsettled() {
    return unsettled;
  }

  /** Takes a file that someone may still be writing. */
  void seen(SeenFile file, long now) {
    if (ready.has(file)) {
      return;
    }
    if (file.local() != null) {
      ready.remove(file.path());
      unsettled.add(file, now);
    } else if (!unsettled.has(file)) {
      // Only its last line can tell whether a remote file is being written.
      unsettled.forget(file.path());
      ready.put(new Arrival(file, State.SETTLED));
    }
  }

  /** Takes a file that was put in place whole. */
  void delivered(SeenFile file) {
    unsettled.forget(file.path());
    ready.put(new Arrival(file, State.DELIVERED));
  }

  void forget(String path) {
    unsettled.forget(path);
    ready.remove(path);
  }

  /** Makes the files ready that have settled. */
  void queueReadable(long now) {
    for (Arrival arrival : unsettled.readable(now)) {
      if (needsLook(arrival.file())) {
        ready.put(arrival);
      } else {
        unsettled.forget(arrival.file().path());
      }
    }
  }

  Stream<SeenFile> files() {
    return Stream.concat(
        ready.files(), unsettled.files().filter(file -> ready.find(file.path()).isEmpty()));
  }

  Optional<SeenFile> find(String path) {
    return ready.find(path).or(() -> unsettled.find(path));
  }

  boolean needsLook(SeenFile file) {
    FileEntry entry = ledger.file(file.path());
    return checks.judge().needsLook(file, entry) || checks.isOverdue(entry);
  }

  boolean hasLoadedRows(String path) {
    FileEntry entry = ledger.file(path);
    return entry != null && entry.loaded().rows() > 0;
  }
}
