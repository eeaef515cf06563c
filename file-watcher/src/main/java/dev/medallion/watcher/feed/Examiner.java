package dev.medallion.watcher.feed;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.ReadOptions.Format;
import dev.medallion.watcher.feed.PartialLines.History;
import dev.medallion.watcher.ledger.Digest;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.internal.FileCheckpoint;
import dev.medallion.watcher.origin.FileBytes;
import dev.medallion.watcher.origin.FileErrors;
import dev.medallion.watcher.origin.Origin;
import dev.medallion.watcher.origin.SeenFile;
import dev.medallion.watcher.read.FileReaders;
import dev.medallion.watcher.read.InputFile;
import dev.medallion.watcher.read.Refusal;
import dev.medallion.watcher.read.internal.memory.Lesson;
import dev.medallion.watcher.read.internal.memory.TableMemory;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Fetches, hashes, judges and surveys a file. It publishes nothing, so any thread may do it. */
record Examiner(
    CheckRules checks, FileReaders readers, PartialLines partialLines, TableMemory memory) {
  Examiner(CheckRules checks, FileReaders readers, PartialLines partialLines) {
    this(checks, readers, partialLines, TableMemory.EMPTY);
  }

  Examiner knowing(TableMemory other) {
    return new Examiner(checks, readers, partialLines, other);
  }

  Origin origin() {
    return checks.origin();
  }

  /** What the file would teach its table. Nothing if it would be refused. */
  List<Lesson> lessons(SeenFile file) throws IOException {
    try {
      Path local = origin().fetch(file);
      return readers
          .knowing(memory)
          .survey(new InputFile(local, Files.size(local), file.path()))
          .lessons();
    } catch (Refusal refusal) {
      return List.of();
    } finally {
      origin().release(file);
    }
  }

  /** Throws only when the whole source cannot be reached. A problem with this file is a finding. */
  Finding examine(Arrival arrival, @Nullable FileEntry entry) throws IOException {
    SeenFile file = arrival.file();
    Finding finding = sample(arrival, entry);
    if (finding == null) {
      FileCheck check;
      try {
        check = checks.full(file, entry);
      } catch (NoSuchFileException e) {
        return new Finding.Moved();
      } catch (AccessDeniedException e) {
        return unreadable(e);
      }
      try {
        finding = look(arrival, check, entry);
      } catch (NoSuchFileException e) {
        return new Finding.Moved();
      } catch (IOException e) {
        finding = unreadable(e);
      }
    }
    if (arrival.state().isBeingWritten()) {
      return finding;
    }
    if (!file.again().equals(Optional.of(file))) {
      return new Finding.Moved();
    }
    if (!(finding instanceof Finding.Early || finding instanceof Finding.Unended)) {
      partialLines.forget(file.path());
    }
    return finding;
  }

  /** Null unless a sampled check is allowed, and shows that rows have only been appended. */
  private @Nullable Finding sample(Arrival arrival, @Nullable FileEntry entry) {
    FileCheck check = checks.sampled(arrival.file(), entry).orElse(null);
    try {
      return check == null ? null : look(arrival, check, entry);
    } catch (IOException leftToTheFullCheck) {
      origin().release(arrival.file());
      return null;
    }
  }

  private Finding look(Arrival arrival, FileCheck check, @Nullable FileEntry entry)
      throws IOException {
    SeenFile file = arrival.file();
    long size = file.local() == null ? Files.size(check.local()) : file.stamp().size();
    InputFile input = new InputFile(check.local(), size, file.path());
    return switch (arrival.state()) {
      case DELIVERED -> read(input, check, entry);
      case SETTLED -> readSettled(file, input, check, entry);
      case GROWING, OVERDUE -> readCompleteLines(input, check, entry);
    };
  }

  private Finding readSettled(
      SeenFile file, InputFile input, FileCheck check, @Nullable FileEntry entry)
      throws IOException {
    long now = checks.clock().millis();
    OptionalLong held = lastLineHeldUntil(file, input, check, entry, now);
    if (held.isEmpty()) {
      return read(input, check, entry);
    }
    long until = held.getAsLong();
    if (until <= now) {
      // A downloaded copy may be older than the end of the wait, so fetch the file once more to see
      // that it is still the same.
      boolean mayBeStale = file.local() == null && partialLines.expire(file.path());
      return mayBeStale ? new Finding.Early(Duration.ZERO) : read(input, check, entry);
    }
    return partialLines.isWaitedFor(until, now)
        ? new Finding.Early(Duration.ofMillis(until - now))
        : new Finding.Unended(readCompleteLines(input, check, entry), until);
  }

  /** Empty when the last line is not in doubt. */
  private OptionalLong lastLineHeldUntil(
      SeenFile file, InputFile input, FileCheck check, @Nullable FileEntry entry, long now)
      throws IOException {
    // A remote file may have grown since it was listed.
    boolean asListed = input.size() == file.stamp().size();
    long written = asListed ? TimeUnit.NANOSECONDS.toMillis(file.stamp().modified()) : now;
    if (now - written >= PartialLines.ONCE_RESUMED
        || !mayBeCut(input)
        || origin().isFinished(file)) {
      return OptionalLong.empty();
    }
    Digest loaded = (entry == null ? Loaded.NOTHING : entry.loaded()).bytes();
    History history = History.NONE;
    if (loaded.size() > 0) {
      long shared = Math.min(input.size(), loaded.size());
      if (!check.compare(shared).startsAsLoaded()) {
        history = History.REWRITTEN;
      } else if (input.size() == loaded.size()) {
        // That line has been loaded.
        return OptionalLong.empty();
      } else if (!FileBytes.endsWithinLine(input.local(), loaded.size())) {
        history = History.APPENDED;
      }
    }
    return OptionalLong.of(
        partialLines.heldUntil(file.path(), input.size(), written, history, now));
  }

  /**
   * Whether the file may end in the middle of a row. A cut-off Parquet file, gzip file or JSON
   * object fails to parse, so only CSV and unclosed JSON need the wait.
   */
  private boolean mayBeCut(InputFile file) throws IOException {
    if (!FileBytes.endsWithinLine(file.local(), file.size())) {
      return false;
    }
    Format format = readers.textFormat(file).orElse(null);
    return format == Format.CSV
        || (format == Format.JSON && !FileBytes.endsWithBracket(file.local(), file.size()));
  }

  private Finding readCompleteLines(InputFile file, FileCheck check, @Nullable FileEntry entry)
      throws IOException {
    long size = FileBytes.completeLines(file.local(), file.size());
    long loaded = entry == null ? 0 : entry.loaded().bytes().size();
    if (size == 0 || (size < loaded && loaded <= file.size())) {
      return new Finding.Refused(null, "it has no new complete line.");
    }
    return read(new InputFile(file.local(), size, file.path()), check, entry);
  }

  private Finding read(InputFile file, FileCheck check, @Nullable FileEntry entry)
      throws IOException {
    FileBytes bytes = check.compare(file.size());
    Verdict verdict = checks.judge().judge(bytes, entry);
    FileCheckpoint known = CheckRules.checkpointOf(entry);
    if (verdict instanceof Verdict.Keep && known != null) {
      return new Finding.Judged(
          bytes.digest(), verdict, check.checkpoint(file.size(), known.gaps()));
    }
    if (!verdict.needsRows()) {
      check.requireFull();
      return new Finding.Judged(bytes.digest(), verdict);
    }
    try {
      return new FileSurveyor(checks.judge(), readers, memory, check, file, bytes.digest())
          .survey(verdict, entry);
    } catch (Refusal refusal) {
      return new Finding.Refused(
          bytes.digest(), requireNonNull(refusal.getMessage()), refusal.option().orElse(null));
    }
  }

  static Finding.Refused unreadable(IOException cause) {
    return new Finding.Refused(
        null, "it cannot be read (%s). Check its permissions.".formatted(FileErrors.cause(cause)));
  }
}
