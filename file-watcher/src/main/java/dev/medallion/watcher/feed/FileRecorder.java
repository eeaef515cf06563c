package dev.medallion.watcher.feed;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices.Level;
import dev.medallion.schemas.ValueText;
import dev.medallion.watcher.ledger.Digest;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.FileEntry.Listing;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.FileEntry.Status;
import dev.medallion.watcher.ledger.Publisher;
import dev.medallion.watcher.ledger.Stamp;
import dev.medallion.watcher.origin.Origin;
import dev.medallion.watcher.origin.SeenFile;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Records what became of each file: in the ledger, in meta.files, and in a message to the user. */
record FileRecorder(
    Deployment deployment,
    TableName table,
    Publisher publisher,
    Origin origin,
    long options,
    Tally tally) {
  private static final int LONGEST_REASON = 2_000;

  /** Some rows of the file have been sent. It gets its row in meta.files when all have. */
  void loading(SeenFile file, Loaded loaded) {
    FileEntry old = entry(file);
    Listing listing = old == null ? null : old.listing();
    publisher.record(
        file.path(),
        new FileEntry(Status.LOADING, file.stamp(), loaded.bytes(), options, loaded, listing));
  }

  void loaded(SeenFile file, Loaded loaded) {
    conclude(file, Status.LOADED, loaded.bytes(), loaded, null);
  }

  void kept(SeenFile file, Digest seen) {
    FileEntry old = requireNonNull(entry(file));
    // A loaded file keeps the options that it was read with.
    long readWith = old.status() == Status.LOADED ? old.options() : options;
    FileEntry touched =
        new FileEntry(old.status(), file.stamp(), seen, readWith, old.loaded(), old.listing());
    if (!touched.equals(old)) {
      publisher.record(file.path(), touched);
    }
  }

  void restored(SeenFile file) {
    loaded(file, loadedSoFar(file));
    publisher.report(Level.INFO, name(file) + " is again as it was loaded.");
  }

  void reloading(SeenFile file) {
    publisher.report(Level.INFO, name(file) + " has changed, and is loaded again as a new file.");
  }

  void refused(SeenFile file, @Nullable Digest seen, String cause) {
    FileEntry old = entry(file);
    String reason = tidy(cause);
    boolean reported =
        old != null
            && old.status() == Status.REFUSED
            && Objects.equals(old.seen(), seen)
            && reason.equals(requireNonNull(old.listing()).reason());
    if (old != null && reported && old.stamp().equals(file.stamp()) && old.options() == options) {
      return;
    }
    Loaded loaded = loadedSoFar(file);
    conclude(file, Status.REFUSED, seen, loaded, reason);
    if (!reported) {
      String kept =
          loaded.rows() == 0
              ? ""
              : " What was loaded before stays, up to row " + loaded.rows() + ".";
      publisher.report(Level.ERROR, name(file) + " was refused: " + reason + kept);
      publisher.afterCommit(tally.refused()::increment);
    }
  }

  void changed(SeenFile file, Digest seen, String difference) {
    String fix =
        "Restore it, copy it under a new name, or set changed_files: reload on %s."
            .formatted(table);
    reportChange(file, seen, difference + ". " + fix);
  }

  /** A half-loaded file is no longer there. */
  void vanished(String path) {
    FileEntry old = requireNonNull(publisher.ledger().file(path));
    reportChange(
        new SeenFile(path, new Stamp(old.stamp().size(), 0, ""), null),
        old.seen(),
        "it went away when only its first %d rows were loaded. Put it back to load the others."
            .formatted(old.loaded().rows()));
  }

  String name(SeenFile file) {
    return ValueText.printable(origin.describe(file.path()));
  }

  private void reportChange(SeenFile file, @Nullable Digest seen, String reason) {
    conclude(file, Status.CHANGED, seen, loadedSoFar(file), reason);
    publisher.report(Level.WARN, name(file) + " has changed and is left alone: " + reason);
    publisher.afterCommit(tally.changed()::increment);
  }

  private void conclude(
      SeenFile file, Status status, @Nullable Digest seen, Loaded loaded, @Nullable String reason) {
    long now = ValueText.micros(deployment.clock().instant());
    Listing listing =
        new Listing(table.toString(), status, loaded.rows(), reason, file.stamp().size(), now);
    publisher.record(
        file.path(), new FileEntry(status, file.stamp(), seen, options, loaded, listing));
  }

  private Loaded loadedSoFar(SeenFile file) {
    FileEntry old = entry(file);
    return old == null ? Loaded.NOTHING : old.loaded();
  }

  private @Nullable FileEntry entry(SeenFile file) {
    return publisher.ledger().file(file.path());
  }

  private String tidy(String reason) {
    String hidden = deployment.pipeline().secrets().hide(reason);
    return hidden.length() <= LONGEST_REASON ? hidden : hidden.substring(0, LONGEST_REASON) + "…";
  }
}
