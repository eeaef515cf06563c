package dev.medallion.watcher.feed;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.BronzeTable.LoadedFiles;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.Notices.Level;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.schemas.ValueText;
import dev.medallion.watcher.ledger.Digest;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.Publisher;
import dev.medallion.watcher.ledger.internal.FileCheckpoint;
import dev.medallion.watcher.origin.FileBytes;
import dev.medallion.watcher.origin.FileErrors;
import dev.medallion.watcher.origin.Origin;
import dev.medallion.watcher.origin.SeenFile;
import dev.medallion.watcher.origin.Writers;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** {@code loaded_files}: moves or deletes the files whose rows have all been committed. */
final class Archiver {
  private static final int FILES_PER_COMMIT = 1_000;

  private final FileRecorder recorder;
  private final Publisher publisher;
  private final Origin origin;
  private final LoadedFiles setting;
  private final TempFolder scratch;
  private final Map<String, SeenFile> due = new LinkedHashMap<>();
  private final Set<String> reported = new HashSet<>();

  /** Null when files are deleted. */
  private final @Nullable Store archive;

  Archiver(FileRecorder recorder, LoadedFiles setting) {
    Pipeline pipeline = recorder.deployment().pipeline();
    this.recorder = recorder;
    this.publisher = recorder.publisher();
    this.origin = recorder.origin();
    this.setting = setting;
    this.scratch = Origin.scratch(pipeline);
    this.archive =
        setting.moveTo() == null ? null : Stores.open(setting.moveTo(), pipeline.storage());
  }

  /** Notes a file that a listing has found, or that has just been loaded. */
  void consider(SeenFile file) {
    if (isDue(file)) {
      due.put(file.path(), file);
    }
  }

  void archiveDue() {
    List<SeenFile> files = List.copyOf(due.values());
    due.clear();
    for (int from = 0; from < files.size(); from += FILES_PER_COMMIT) {
      List<SeenFile> some = files.subList(from, Math.min(files.size(), from + FILES_PER_COMMIT));
      Set<String> open = Writers.holding(some);
      List<SeenFile> done =
          some.stream().filter(file -> isDue(file) && !open.contains(file.path())).toList();
      // The ledger says so first, so that no crash can make an archived file look deleted. A file
      // that a crash leaves here and that is then written anew is a new file, as it would have
      // been.
      for (SeenFile file : done) {
        FileEntry entry = entry(file);
        if (!entry.archived()) {
          publisher.record(file.path(), entry.asArchived());
        }
      }
      publisher.commit();
      for (SeenFile file : done) {
        if (!archive(file)) {
          publisher.record(file.path(), entry(file).asNotArchived());
        }
      }
      publisher.commit();
    }
  }

  private boolean isDue(SeenFile file) {
    FileEntry entry = publisher.ledger().file(file.path());
    return entry != null
        && entry.status() == FileEntry.Status.LOADED
        && file.isUnchangedSince(entry.stamp())
        && ValueText.micros(recorder.deployment().clock().instant().minus(setting.after()))
            >= requireNonNull(entry.listing()).updatedAt();
  }

  /** False if the file is still there. */
  private boolean archive(SeenFile file) {
    try {
      return (archive == null ? isUnchanged(file) : copy(file, archive)) && origin.delete(file);
    } catch (NoSuchFileException gone) {
      // Someone else has taken it away.
      return true;
    } catch (IOException e) {
      if (reported.add(file.path())) {
        String message =
            "%s is loaded, but could not be archived: %s. It stays, and is tried again."
                .formatted(recorder.name(file), FileErrors.cause(e));
        recorder
            .deployment()
            .notices()
            .tell(Level.WARN, recorder.deployment().pipeline().secrets().hide(message));
      }
      return false;
    } finally {
      origin.release(file);
    }
  }

  /**
   * A local file can be rewritten and keep its size and date. A store's tag would change, but a
   * sampled check may have accepted the new tag without seeing the edit.
   */
  private boolean isUnchanged(SeenFile file) throws IOException {
    FileCheckpoint checkpoint = CheckRules.checkpointOf(entry(file));
    boolean tagTells = file.local() == null && (checkpoint == null || !checkpoint.restsOnSamples());
    return tagTells || confirm(file, origin.fetch(file));
  }

  /** Whether these are the loaded bytes. If not, the next listing examines the file. */
  private boolean confirm(SeenFile file, Path bytes) throws IOException {
    FileEntry entry = entry(file);
    if (FileBytes.digest(bytes, Files.size(bytes)).equals(entry.loaded().bytes())) {
      return true;
    }
    publisher.record(
        file.path(),
        new FileEntry(
            entry.status(),
            entry.stamp().outdated(),
            entry.seen(),
            entry.options(),
            entry.loaded(),
            entry.listing()));
    return false;
  }

  /** False if the file no longer has the bytes that were loaded. Nothing is ever overwritten. */
  private boolean copy(SeenFile file, Store to) throws IOException {
    Digest loaded = entry(file).loaded().bytes();
    Path copy = scratch.newFile();
    try {
      // Read as a stream, since a copy of a file that nobody may write could not be synced.
      try (InputStream content = Files.newInputStream(origin.fetch(file))) {
        Files.copy(content, copy);
      }
      if (!confirm(file, copy)) {
        return false;
      }
      for (String key : List.of(file.path(), withHash(file.path(), loaded))) {
        Optional<Store.Entry> there = to.stat(key);
        if (there.isEmpty()) {
          to.moveIn(key, copy);
          return true;
        }
        if (there.get().size() == loaded.size() && holdsSame(to, key, copy)) {
          return true;
        }
      }
      throw new IOException(to.describe(file.path()) + " exists and is another file");
    } finally {
      TempFolder.discard(copy);
    }
  }

  private boolean holdsSame(Store store, String key, Path file) throws IOException {
    Path stored = scratch.newFile();
    try (InputStream content = store.open(key)) {
      Files.copy(content, stored);
      return Files.mismatch(stored, file) < 0;
    } finally {
      TempFolder.discard(stored);
    }
  }

  /** Such as jan.5f3a09c1d2e4b678.csv.gz. */
  private static String withHash(String path, Digest bytes) {
    int dot = path.indexOf('.', path.lastIndexOf('/') + 1);
    int end = dot < 0 ? path.length() : dot;
    return "%s.%016x%s".formatted(path.substring(0, end), bytes.hash(), path.substring(end));
  }

  private FileEntry entry(SeenFile file) {
    return requireNonNull(publisher.ledger().file(file.path()));
  }
}
