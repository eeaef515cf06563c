package dev.medallion.watcher.feed;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.Meters;
import dev.medallion.runtime.Notices.Level;
import dev.medallion.watcher.feed.DeltaChange.Step;
import dev.medallion.watcher.internal.DeltaWait;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.Publisher;
import dev.medallion.watcher.ledger.internal.Reading;
import dev.medallion.watcher.origin.SeenFile;
import dev.medallion.watcher.origin.internal.LoggedFolder;
import dev.medallion.watcher.read.FileReaders;
import dev.medallion.watcher.read.InputFile;
import dev.medallion.watcher.read.Refusal;
import dev.medallion.watcher.read.Survey;
import dev.medallion.watcher.read.internal.MalformedContent;
import dev.medallion.watcher.read.internal.delta.DeltaReader;
import dev.medallion.watcher.read.internal.delta.DeltaVersion;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Publishes the change to a Delta table's next version: all of it, or none if a file is refused.
 */
final class DeltaLoader {
  private static final String WHOLE = " The Delta table's new version waits for this file.";

  /** What it shares with the source's other files. */
  record Tools(
      FileRecorder recorder,
      FileLoader loader,
      Removal removal,
      Supplier<FileReaders> readers,
      Predicate<SeenFile> needsLook) {}

  private final LoggedFolder folder;
  private final DeltaReader reader;
  private final Tools tools;
  private final FileRecorder recorder;
  private final Publisher publisher;

  DeltaLoader(LoggedFolder folder, DeltaReader reader, Tools tools) {
    this.folder = folder;
    this.reader = reader;
    this.tools = tools;
    this.recorder = tools.recorder();
    this.publisher = recorder.publisher();
  }

  /** False if a file is refused. */
  boolean load(DeltaChange change, Runnable beginScan) throws IOException {
    List<Step> steps = new ArrayList<>(change.toLoad());
    if (steps.stream().anyMatch(step -> isRefused(step) && !tools.needsLook().test(step.seen()))) {
      return false;
    }
    steps.removeIf(step -> isExpired(step) && !tools.needsLook().test(step.seen()));
    beginScan.run();
    if (!canAllBeRead(change.version(), steps)) {
      return false;
    }
    for (Step step : steps) {
      try {
        publish(change.version(), step);
      } catch (IOException e) {
        throw DeltaWait.forRestOfVersion(e);
      }
      if (isRefused(step)) {
        return false;
      }
    }
    remove(change);
    return true;
  }

  /** The first needs no trial, since nothing has been published when its turn comes. */
  private boolean canAllBeRead(DeltaVersion version, List<Step> steps) throws IOException {
    List<Step> doubtfulFirst = new ArrayList<>(steps);
    if (!steps.isEmpty() && !isDoubtful(steps.get(0))) {
      doubtfulFirst.remove(0);
    }
    doubtfulFirst.sort(Comparator.comparing(step -> !isDoubtful(step)));
    for (Step step : doubtfulFirst) {
      Finding finding = examine(version, step);
      reader.release(step.file());
      if (finding instanceof Finding.Refused refused) {
        recorder.refused(step.seen(), refused.digest(), refused.reason(), OptionalLong.empty());
        return false;
      }
    }
    return true;
  }

  private void publish(DeltaVersion version, Step step) throws IOException {
    Meters meters = recorder.deployment().meters();
    meters.add(recorder.table(), Meters.BYTES_FOUND, step.file().size());
    ByteProgress progress = new ByteProgress(meters, recorder.table(), step.file().size());
    try {
      tools.loader().load(step.seen(), examine(version, step), progress);
    } finally {
      progress.reach(1);
      reader.release(step.file());
    }
    commitIfFull();
  }

  private void remove(DeltaChange change) {
    long rows = 0;
    for (String path : change.toRemove()) {
      FileEntry entry = requireNonNull(publisher.ledger().file(path));
      if (entry.status() == FileEntry.Status.REFUSED && entry.loaded().rows() == 0) {
        publisher.forget(path);
      } else {
        rows += tools.removal().of(path).orElse(0);
      }
      commitIfFull();
    }
    if (rows > 0) {
      publisher.report(
          Level.INFO,
          "%s is at version %d, so the rows of the files that it no longer has are taken back: %d removed."
              .formatted(recorder.folderName(folder.prefix()), change.version().number(), rows));
    }
  }

  private Finding examine(DeltaVersion version, Step step) throws IOException {
    if (!step.verdict().needsRows()) {
      return new Finding.Judged(step.digest(), step.verdict());
    }
    if (!step.isThere()) {
      return absent(step);
    }
    if (step.file().size() > FileLoader.SMALL || folder.store().local("").isEmpty()) {
      // A download or a long survey may take more time than a transaction can stay open.
      publisher.commit();
    }
    try {
      Path local = reader.fetch(step.file());
      // Only the folders above the table give columns. Its own partitions come from its log.
      InputFile input = new InputFile(local, step.file().size(), folder.prefix() + "data.parquet");
      Survey survey = tools.readers().get().survey(input, reader.view(version, step.file()));
      long skipRows = step.verdict() instanceof Verdict.Load load ? load.skipRows() : 0;
      return new Finding.Loadable(
          FileCheck.full(local),
          step.digest(),
          survey,
          skipRows,
          step.verdict(),
          Reading.PLAIN,
          null);
    } catch (Refusal e) {
      return new Finding.Refused(step.digest(), e.getMessage() + WHOLE);
    } catch (MalformedContent ofItsDeletionVector) {
      return new Finding.Refused(null, ofItsDeletionVector.getMessage() + WHOLE);
    } catch (NoSuchFileException e) {
      return absent(step);
    } catch (AccessDeniedException e) {
      return new Finding.Refused(null, Examiner.unreadable(e).reason() + WHOLE);
    }
  }

  private static Finding absent(Step step) {
    long size = step.seen().stamp().size();
    String fault =
        size == 0 || step.isThere()
            ? "the Delta log lists it, but it is missing or empty."
            : "it has %d bytes, but the Delta log says %d.".formatted(size, step.file().size());
    return new Finding.Refused(null, fault + " Copy it again." + WHOLE);
  }

  private boolean isDoubtful(Step step) {
    return !step.isThere() || isRefused(step);
  }

  private boolean isRefused(Step step) {
    FileEntry entry = publisher.ledger().file(step.seen().path());
    return entry != null && entry.status() == FileEntry.Status.REFUSED;
  }

  private boolean isExpired(Step step) {
    FileEntry entry = publisher.ledger().file(step.seen().path());
    return entry != null && FileRecorder.hasExpired(entry);
  }

  private void commitIfFull() {
    if (publisher.isFull()) {
      publisher.commit();
    }
  }
}
