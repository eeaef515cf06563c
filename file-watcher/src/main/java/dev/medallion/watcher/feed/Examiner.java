package dev.medallion.watcher.feed;

import static java.util.Objects.requireNonNull;

import dev.medallion.watcher.feed.Arrival.State;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.origin.FileBytes;
import dev.medallion.watcher.origin.FileErrors;
import dev.medallion.watcher.origin.Origin;
import dev.medallion.watcher.origin.SeenFile;
import dev.medallion.watcher.read.FileReaders;
import dev.medallion.watcher.read.InputFile;
import dev.medallion.watcher.read.Refusal;
import dev.medallion.watcher.read.Survey;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Fetches, hashes, judges and surveys a file. It publishes nothing, so any thread may do it. */
record Examiner(Origin origin, Judge judge, FileReaders readers) {

  /** Throws only when the source as a whole is in trouble. */
  Finding examine(Arrival arrival, @Nullable FileEntry entry) throws IOException {
    SeenFile file = arrival.file();
    Path local;
    try {
      local = origin.fetch(file);
    } catch (NoSuchFileException e) {
      return new Finding.Moved();
    } catch (AccessDeniedException e) {
      return unreadable(e);
    }
    Finding finding;
    try {
      long size = file.local() == null ? Files.size(local) : file.stamp().size();
      if (arrival.state() != State.SETTLED) {
        size = FileBytes.completeLines(local, size);
        long loaded = entry == null ? 0 : entry.loaded().bytes().size();
        if (size == 0 || (size < loaded && loaded <= file.stamp().size())) {
          return new Finding.Refused(null, "it has no new complete line.");
        }
      }
      finding = read(new InputFile(local, size, file.path()), entry);
    } catch (NoSuchFileException e) {
      return new Finding.Moved();
    } catch (IOException e) {
      finding = unreadable(e);
    }
    boolean moved = arrival.state() == State.SETTLED && !file.again().equals(Optional.of(file));
    return moved ? new Finding.Moved() : finding;
  }

  private Finding read(InputFile file, @Nullable FileEntry entry) throws IOException {
    Loaded loaded = entry == null ? Loaded.NOTHING : entry.loaded();
    FileBytes bytes = FileBytes.of(file.local(), file.size(), loaded.bytes());
    Verdict verdict = judge.judge(bytes, entry);
    if (!(verdict instanceof Verdict.Load || verdict instanceof Verdict.Reload)) {
      return new Finding.Judged(bytes.digest(), verdict);
    }
    try {
      Survey survey = readers.survey(file);
      long skipRows = verdict instanceof Verdict.Load load ? load.skipRows() : 0;
      if (skipRows > 0 && !stillStartsWith(loaded, file, survey, requireNonNull(entry))) {
        return new Finding.Refused(
            bytes.digest(),
            ("its first %d rows were loaded, but it is now read in a way that counts them"
                    + " differently. Restore the table's options, or copy the new rows to a new file.")
                .formatted(skipRows));
      }
      return new Finding.Loadable(file.local(), bytes.digest(), survey, skipRows, verdict);
    } catch (Refusal refusal) {
      return new Finding.Refused(bytes.digest(), requireNonNull(refusal.getMessage()));
    }
  }

  /** Skipping rows is only safe while they are counted as before, which header_row can change. */
  private boolean stillStartsWith(Loaded loaded, InputFile file, Survey survey, FileEntry entry)
      throws IOException {
    if (survey.rows() < loaded.rows()) {
      return false;
    }
    if (!loaded.complete()
        || (entry.status() == FileEntry.Status.LOADED && entry.options() == judge.options())) {
      return true;
    }
    try {
      InputFile start = new InputFile(file.local(), loaded.bytes().size(), file.path());
      return readers.survey(start).rows() == loaded.rows();
    } catch (Refusal onlyWithoutTheRest) {
      return true;
    }
  }

  static Finding.Refused unreadable(IOException cause) {
    return new Finding.Refused(
        null, "it cannot be read (%s). Check its permissions.".formatted(FileErrors.cause(cause)));
  }
}
