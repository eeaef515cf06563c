package dev.medallion.watcher.feed;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices.Level;
import dev.medallion.runtime.internal.amendments.ArrivalRange;
import dev.medallion.schemas.ValueText;
import dev.medallion.watcher.internal.edits.Replacement;
import dev.medallion.watcher.ledger.Digest;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.FileEntry.Listing;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.FileEntry.Status;
import dev.medallion.watcher.ledger.Publisher;
import dev.medallion.watcher.ledger.internal.FileCheckpoint;
import dev.medallion.watcher.ledger.internal.FileRecords;
import dev.medallion.watcher.origin.Origin;
import dev.medallion.watcher.origin.SeenFile;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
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
  private static final String EXPIRED =
      "it was changed or deleted, but retention has deleted the records of its old rows, so they cannot be taken back. Restore it, or run \"medallion reset --yes\" and load the files afresh.";

  /** Call it before the first row of a file that has none in the table. */
  void startingAnew(SeenFile file) {
    FileEntry old = entry(file);
    if (old != null && (old.loaded().rows() == 0 || old.status() == Status.WITHDRAWN)) {
      publisher.record(file.path(), FileRecords.startingAfter(file.path(), publisher.arrivals()));
    }
  }

  /** Call it before the first row, so that the members' rows are known to be the file's. */
  void claimMembers(SeenFile file, List<String> members) {
    FileRecords records = publisher.ledger().records(file.path());
    if (members.stream().anyMatch(name -> !name.isEmpty()) && !records.hasMembersAt(file.path())) {
      publisher.record(file.path(), records.withMembersAt(file.path(), publisher.arrivals()));
    }
  }

  /**
   * Why a file cannot be loaded if it has the path that a member of a loaded archive would have.
   */
  Optional<String> clashWithArchive(SeenFile file) {
    return ArrivalRange.pathsOver(file.path()).stream()
        .skip(1)
        .map(folder -> folder.substring(0, folder.length() - 1))
        .filter(path -> publisher.ledger().records(path).hasMembersAt(path))
        .filter(
            path ->
                Optional.ofNullable(publisher.ledger().file(path))
                    .filter(entry -> entry.loaded().rows() > 0)
                    .isPresent())
        .findFirst()
        .map(
            archive ->
                "its rows could not be told from those of the archive %s. Give its folder another name."
                    .formatted(name(archive)));
  }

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

  void kept(SeenFile file, Digest seen, @Nullable FileCheckpoint renewed) {
    FileEntry old = requireNonNull(entry(file));
    Loaded loaded = renewed == null ? old.loaded() : withCheckpoint(old.loaded(), renewed);
    // A loaded file keeps the options that it was read with.
    long readWith = old.status() == Status.LOADED ? old.options() : options;
    FileEntry touched =
        new FileEntry(old.status(), file.stamp(), seen, readWith, loaded, old.listing())
            .refusedKnowing(old.refusedKnowing());
    if (!touched.equals(old)) {
      publisher.record(file.path(), touched);
    }
  }

  void restored(SeenFile file) {
    loaded(file, loadedSoFar(file));
    publisher.report(Level.INFO, name(file) + " is again as it was loaded.");
  }

  void warn(SeenFile file, String warning) {
    publisher.report(Level.WARN, name(file) + ": " + tidy(warning));
  }

  void reloading(SeenFile file) {
    publisher.report(Level.INFO, name(file) + " has changed, and is loaded again as a new file.");
  }

  /** {@code proofs} are those of the table, if more of them could settle the file. */
  void refused(SeenFile file, @Nullable Digest seen, String cause, OptionalLong proofs) {
    FileEntry old = entry(file);
    String reason = tidy(cause);
    Listing before =
        old != null
                && Objects.equals(old.seen(), seen)
                && (old.status() == Status.REFUSED || old.status() == Status.WITHDRAWN)
            ? old.listing()
            : null;
    String earlier = before == null ? null : before.reason();
    // A withdrawn file stays so until it has bytes that can be loaded.
    Status status =
        old != null && old.status() == Status.WITHDRAWN ? Status.WITHDRAWN : Status.REFUSED;
    Loaded loaded = loadedSoFar(file);
    Listing listing = reason.equals(earlier) ? before : listing(file, status, loaded, reason);
    FileEntry now = new FileEntry(status, file.stamp(), seen, options, loaded, listing);
    now = proofs.isPresent() ? now.refusedKnowing(proofs.getAsLong()) : now;
    if (!now.equals(old)) {
      publisher.record(file.path(), now);
    }
    if (old != null && earlier != null && seen != null && old.options() == options) {
      // It was tried again only because the table or the readers know more. That is news only if
      // an option would now settle it.
      if (proofs.isPresent() && !firstSentence(reason).equals(firstSentence(earlier))) {
        publisher.report(Level.WARN, name(file) + " is still refused: " + reason);
      }
    } else if (!reason.equals(earlier)) {
      String kept =
          loaded.rows() == 0 || status == Status.WITHDRAWN
              ? ""
              : " What was loaded before stays, up to row " + loaded.rows() + ".";
      publisher.report(Level.ERROR, name(file) + " was refused: " + reason + kept);
      publisher.afterCommit(tally.refused()::increment);
    }
  }

  void changed(SeenFile file, Digest seen, String difference) {
    String fix =
        "Restore it, withdraw its old rows, or set changed_files: replace or reload on %s."
            .formatted(table);
    reportChange(file, seen, difference + ". " + fix);
  }

  void replaced(SeenFile file, Replacement.Counts rows) {
    publisher.report(
        Level.INFO,
        "%s has changed, and its rows are replaced: %d updated, %d added, %d removed."
            .formatted(name(file), rows.updated(), rows.added(), rows.removed()));
  }

  void removed(String path) {
    conclude(asLastSeen(path), Status.REMOVED, null, Loaded.NOTHING, null);
  }

  /** Tells the user at once, and records nothing. */
  void tell(Level level, String message) {
    deployment.notices().tell(level, deployment.pipeline().secrets().hide(message));
  }

  /**
   * A refused or changed file is gone. What it had loaded before stays, as a loaded file's does.
   */
  void deletedWithProblem(String path) {
    FileEntry old = requireNonNull(publisher.ledger().file(path));
    Loaded loaded = old.loaded();
    if (loaded.rows() == 0) {
      conclude(asLastSeen(path), Status.REMOVED, null, Loaded.NOTHING, null);
    } else {
      conclude(
          asLastSeen(path).withSize(loaded.bytes().size()),
          Status.LOADED,
          loaded.bytes(),
          loaded,
          null);
    }
    publisher.report(
        Level.INFO,
        "%s has been deleted, and no longer counts as %s.".formatted(name(path), old.status()));
  }

  /** Its rows should be replaced or removed, but their records are no longer on the raw topic. */
  void expired(String path, @Nullable SeenFile file, @Nullable Digest seen) {
    FileEntry old = requireNonNull(publisher.ledger().file(path));
    if (!hasExpired(old)) {
      reportChange(file == null ? asLastSeen(path) : file, seen, EXPIRED);
    } else if (file != null && seen != null) {
      kept(file, seen, null);
    }
  }

  static boolean hasExpired(FileEntry entry) {
    return entry.listing() != null && EXPIRED.equals(entry.listing().reason());
  }

  /** A half-loaded file is no longer there. */
  void vanished(String path) {
    FileEntry old = requireNonNull(publisher.ledger().file(path));
    reportChange(
        asLastSeen(path),
        old.seen(),
        "it went away when only its first %d rows were loaded. Put it back to load the others."
            .formatted(old.loaded().rows()));
  }

  String name(SeenFile file) {
    return name(file.path());
  }

  String name(String path) {
    return ValueText.printable(origin.describe(path));
  }

  /** {@code prefix} is empty, or ends in a slash. */
  String folderName(String prefix) {
    return name(prefix).replaceFirst("[/\\\\]$", "");
  }

  private SeenFile asLastSeen(String path) {
    return new SeenFile(
        path, requireNonNull(publisher.ledger().file(path)).stamp().outdated(), null);
  }

  private void reportChange(SeenFile file, @Nullable Digest seen, String reason) {
    conclude(file, Status.CHANGED, seen, loadedSoFar(file), reason);
    publisher.report(Level.WARN, name(file) + " has changed and is left alone: " + reason);
    publisher.afterCommit(tally.changed()::increment);
  }

  private void conclude(
      SeenFile file, Status status, @Nullable Digest seen, Loaded loaded, @Nullable String reason) {
    Listing listing = listing(file, status, loaded, reason);
    publisher.record(
        file.path(), new FileEntry(status, file.stamp(), seen, options, loaded, listing));
  }

  private Listing listing(SeenFile file, Status status, Loaded loaded, @Nullable String reason) {
    long rows = status == Status.WITHDRAWN ? 0 : loaded.rows() - loaded.erased();
    return publisher.listing(status, rows, reason, file.stamp().size());
  }

  private static String firstSentence(String reason) {
    return reason.split("\\. ", 2)[0];
  }

  /**
   * Without its checkpoint. That holds only under the options that the file was read with, and the
   * entry of a refused or changed file has the table's current ones instead.
   */
  private Loaded loadedSoFar(SeenFile file) {
    FileEntry old = entry(file);
    return old == null ? Loaded.NOTHING : withCheckpoint(old.loaded(), null);
  }

  private static Loaded withCheckpoint(Loaded loaded, @Nullable FileCheckpoint checkpoint) {
    return loaded.with(loaded.reading().withCheckpoint(checkpoint));
  }

  private @Nullable FileEntry entry(SeenFile file) {
    return publisher.ledger().file(file.path());
  }

  private String tidy(String reason) {
    String hidden = deployment.pipeline().secrets().hide(reason);
    return hidden.length() <= LONGEST_REASON ? hidden : hidden.substring(0, LONGEST_REASON) + "…";
  }
}
