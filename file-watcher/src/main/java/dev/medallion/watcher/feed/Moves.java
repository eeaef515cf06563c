package dev.medallion.watcher.feed;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.BronzeTable.MovedFiles;
import dev.medallion.runtime.Notices.Level;
import dev.medallion.watcher.feed.DepartedFiles.Start;
import dev.medallion.watcher.ledger.Digest;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.Ledger;
import dev.medallion.watcher.ledger.Publisher;
import dev.medallion.watcher.origin.FileBytes;
import dev.medallion.watcher.origin.Origin;
import dev.medallion.watcher.origin.SeenFile;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * {@code moved_files}: recognises a loaded file under a new name, as after a log has been rotated.
 * The new name takes over the file's entry, so that only what it has gained is loaded.
 */
final class Moves {
  private final FileRecorder recorder;
  private final Publisher publisher;
  private final Ledger ledger;
  private final Origin origin;
  private final PendingFiles pending;
  private final CheckRules checks;
  private final MissingFiles missing;
  private final DepartedFiles departed;
  private final PackedLogs packedLogs;
  private final MovedFiles setting;

  /** The pending files that have been compared with all that have departed so far. */
  private final Set<SeenFile> compared = new HashSet<>();

  Moves(FileRecorder recorder, PendingFiles pending, CheckRules checks, MovedFiles setting) {
    this.checks = checks;
    this.recorder = recorder;
    this.publisher = recorder.publisher();
    this.ledger = publisher.ledger();
    this.origin = recorder.origin();
    this.pending = pending;
    this.setting = setting;
    this.departed = new DepartedFiles(ledger, setting);
    this.packedLogs =
        new PackedLogs(
            ledger,
            departed,
            Origin.scratch(recorder.deployment().pipeline()),
            recorder.deployment().pipeline().limits());
    this.missing = new MissingFiles(ledger, this::mayHaveLeft);
    ledger.differing().forEach(this::mayHaveLeft);
  }

  MissingFiles missing() {
    return missing;
  }

  /** Notes a file that is missing, or no longer as the ledger has it. */
  void mayHaveLeft(String path) {
    if (departed.add(path)) {
      compared.clear();
    }
  }

  /** Other bytes under the name of an archived file are a new file, and no change to that one. */
  void setArchivedAside(SeenFile file) {
    FileEntry entry = ledger.file(file.path());
    if (entry != null && entry.archived() && file.again().isPresent() && hasStartedAnew(file)) {
      new Renames(recorder).setAside(file.path());
    }
  }

  /** Under {@code load}, says that a new file's rows are loaded a second time. */
  void warnIfLoadedBefore(SeenFile file, Finding.Loadable found) {
    if (setting == MovedFiles.FOLLOW) {
      return;
    }
    try {
      // A remote file is not fetched while another is in use, so its listing must tell.
      startsOf(file.path(), found.local(), found.digest().size()).stream()
          .map(Start::path)
          .filter(path -> hasLeft(path, each -> each.local() == null || hasStartedAnew(each)))
          .findFirst()
          .ifPresent(
              former ->
                  publisher.report(
                      Level.WARN,
                      "%s has the bytes that were loaded from %s, and is loaded again as a new file. If it was renamed or rotated, withdraw one of them, and set moved_files: follow on %s."
                          .formatted(
                              recorder.name(file), recorder.name(former), recorder.table())));
    } catch (IOException e) {
      // Loading it meets the same fault, and reports it.
    }
  }

  /**
   * Under {@code follow}, hands the entries of departed files to the pending files that have their
   * bytes. True if a file that is not pending has lost its entry, so that a listing is due.
   */
  boolean follow() throws IOException {
    if (setting != MovedFiles.FOLLOW) {
      return false;
    }
    Map<String, String> newNames = new LinkedHashMap<>();
    Map<String, Loaded> loaded = new HashMap<>();
    List<SeenFile> files = pending.files().toList();
    compared.retainAll(new HashSet<>(files));
    for (SeenFile file : files) {
      if (!compared.contains(file)
          && (departed.mayInclude(file) || packedLogs.mayInclude(file.path()))) {
        publisher.commit();
        List<Start> starts =
            checks.hasOnlyGrown(file, ledger.file(file.path())) ? List.of() : startsOf(file);
        starts.stream()
            .filter(
                former ->
                    !newNames.containsKey(former.path())
                        && hasLeft(former.path(), this::hasStartedAnew))
            .findFirst()
            .filter(former -> !pending.hasLoadedRows(file.path()) || hasStartedAnew(file))
            .ifPresent(
                former -> {
                  newNames.put(former.path(), file.path());
                  loaded.put(former.path(), former.loaded());
                });
      }
      compared.add(file);
    }
    boolean listingIsDue =
        newNames.keySet().stream()
            .anyMatch(path -> !missing.contains(path) && pending.find(path).isEmpty());
    if (!newNames.isEmpty()) {
      new Renames(recorder)
          .apply(newNames, loaded)
          .forEach(path -> missing.gone(path, recorder.deployment().clock().millis()));
      newNames.keySet().forEach(missing::forget);
    }
    return listingIsDue;
  }

  private List<Start> startsOf(SeenFile file) throws IOException {
    try {
      Path local = origin.fetch(file);
      return startsOf(file.path(), local, Files.size(local));
    } catch (FileSystemException | EOFException changedOrUnreadable) {
      return List.of();
    } finally {
      origin.release(file);
    }
  }

  private List<Start> startsOf(String path, Path local, long size) throws IOException {
    List<Start> starts = departed.startsOf(path, local, size);
    return starts.isEmpty() ? packedLogs.startsOf(path, local, size) : starts;
  }

  private boolean hasLeft(String path, Predicate<SeenFile> startedAnew) {
    return missing.contains(path)
        || pending.find(path).map(startedAnew::test).orElse(ledger.differing().contains(path));
  }

  private boolean hasStartedAnew(SeenFile file) {
    Digest loaded = requireNonNull(ledger.file(file.path())).loaded().bytes();
    try {
      Path local = origin.fetch(file);
      return !FileBytes.of(local, Math.min(Files.size(local), loaded.size()), loaded)
          .startsAsLoaded();
    } catch (NoSuchFileException | EOFException gone) {
      return true;
    } catch (IOException unknown) {
      return false;
    } finally {
      if (file.local() == null) {
        origin.release(file);
      }
    }
  }
}
