package dev.medallion.watcher.feed;

import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.watcher.feed.Arrival.State;
import dev.medallion.watcher.internal.edits.PublishedRows;
import dev.medallion.watcher.internal.edits.Replacement;
import dev.medallion.watcher.internal.memory.SourceMemory;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.Publisher;
import dev.medallion.watcher.origin.SeenFile;
import dev.medallion.watcher.origin.Workers;
import dev.medallion.watcher.read.Survey;
import dev.medallion.watcher.read.internal.FileNames;
import dev.medallion.watcher.read.internal.memory.TableMemory;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Deals with one file at a time, within the publisher's transactions. */
final class FileLoader implements AutoCloseable {
  /**
   * A local file up to this size is examined on the calling thread. As text, even gzipped, it takes
   * far less time than a transaction may stay open.
   */
  static final long SMALL = 128 << 10;

  /** How an attempt to load a file ended. */
  enum Result {
    DONE,
    /** It has changed or gone since it was listed. */
    MOVED,
    /** It is still being written, and has nothing to give yet. */
    NOT_YET
  }

  /** {@code heldUntil} is there when its last line was left out for having no line end. */
  record Attempt(Result result, OptionalLong heldUntil) {}

  private final FileRecorder recorder;
  private final Publisher publisher;
  private final Examiner examiner;
  private final PublishedRows published;
  private final Moves moves;
  private final SourceMemory memory;
  private final Foresight foresight;
  private final Map<String, String> failedReads;
  private final ExecutorService surveys = Workers.pool("file-watcher-survey");

  /** {@code failedReads} has the reasons of files that passed their survey and then failed. */
  FileLoader(
      FileRecorder recorder,
      Examiner examiner,
      PublishedRows published,
      Moves moves,
      SourceMemory memory,
      Foresight foresight,
      Map<String, String> failedReads) {
    this.memory = memory;
    this.foresight = foresight;
    this.published = published;
    this.moves = moves;
    this.recorder = recorder;
    this.publisher = recorder.publisher();
    this.examiner = examiner;
    this.failedReads = failedReads;
  }

  void beginScan() {
    foresight.beginScan();
  }

  Attempt load(Arrival arrival, ByteProgress progress) throws IOException {
    SeenFile file = arrival.file();
    try {
      moves.setArchivedAside(file);
      FileEntry entry = publisher.ledger().file(file.path());
      Finding finding = examine(arrival, entry);
      while (finding instanceof Finding.Early early) {
        examiner.origin().release(file);
        publisher.commit();
        Waiting.pause(early.left());
        finding = examine(arrival, entry);
      }
      if (finding instanceof Finding.Unended unended) {
        Result result =
            act(new Arrival(file, State.GROWING), unended.ofCompleteLines(), entry, progress);
        return new Attempt(result, OptionalLong.of(unended.until()));
      }
      return new Attempt(act(arrival, finding, entry, progress), OptionalLong.empty());
    } finally {
      examiner.origin().release(file);
    }
  }

  /** For a file that the caller has examined. */
  void load(SeenFile file, Finding finding, ByteProgress progress) {
    act(
        new Arrival(file, State.DELIVERED),
        finding,
        publisher.ledger().file(file.path()),
        progress);
  }

  private Result act(
      Arrival arrival, Finding finding, @Nullable FileEntry entry, ByteProgress progress) {
    SeenFile file = arrival.file();
    if (finding instanceof Finding.Moved) {
      return Result.MOVED;
    }
    if (!mayConclude(arrival.state(), finding)) {
      return Result.NOT_YET;
    }
    String failedRead = failedReads.remove(file.path());
    if (finding instanceof Finding.Refused refused) {
      recorder.refused(
          file,
          refused.digest(),
          refused.reason(),
          refused.option() == null ? OptionalLong.empty() : OptionalLong.of(memory.proofs()));
    } else if (finding instanceof Finding.Judged judged) {
      conclude(file, judged);
    } else if (finding instanceof Finding.Loadable loadable) {
      String reason =
          failedRead == null ? recorder.clashWithArchive(file).orElse(null) : failedRead;
      if (reason == null) {
        publish(file, loadable, entry, progress);
      } else {
        recorder.refused(file, loadable.digest(), reason, OptionalLong.empty());
      }
    }
    return Result.DONE;
  }

  private static boolean mayConclude(State state, Finding finding) {
    if (finding instanceof Finding.Judged judged) {
      return state != State.GROWING || !(judged.verdict() instanceof Verdict.Changed);
    }
    if (finding instanceof Finding.Loadable loadable) {
      // Half of a new version must never replace the whole of the old one.
      return loadable.verdict() instanceof Verdict.Replace
          ? !state.isBeingWritten()
          : state != State.GROWING || loadable.verdict() instanceof Verdict.Load;
    }
    return !state.isBeingWritten();
  }

  private void conclude(SeenFile file, Finding.Judged judged) {
    if (judged.verdict() instanceof Verdict.Changed changed) {
      recorder.changed(file, judged.digest(), changed.reason());
    } else if (judged.verdict() instanceof Verdict.Restored) {
      recorder.restored(file.withSize(judged.digest().size()));
    } else {
      recorder.kept(file.withSize(judged.digest().size()), judged.digest(), judged.renewed());
    }
  }

  private void publish(
      SeenFile file, Finding.Loadable found, @Nullable FileEntry entry, ByteProgress progress) {
    List<String> members = found.survey().parts().stream().map(Survey.Part::name).toList();
    if (found.verdict() instanceof Verdict.Replace) {
      recorder.claimMembers(file, members);
      try (Replacement replacement = published.replace(file.path(), members).orElse(null)) {
        if (replacement == null) {
          recorder.expired(file.path(), file, found.digest());
          return;
        }
        new FileRows(recorder, file, found, replacement, progress).publish();
      }
    } else {
      if (found.verdict() instanceof Verdict.Reload) {
        recorder.reloading(file);
      }
      if (found.skipRows() == 0) {
        moves.warnIfLoadedBefore(file, found);
        recorder.startingAnew(file);
      }
      recorder.claimMembers(file, members);
      new FileRows(recorder, file, found, null, progress).publish();
    }
    memory.learn(found.survey());
    if (found.warning() != null) {
      recorder.warn(file, found.warning());
    }
    Loaded before = entry == null || found.skipRows() == 0 ? Loaded.NOTHING : entry.loaded();
    long bytes = found.digest().size() - (before.complete() ? before.bytes().size() : 0);
    publisher.afterCommit(
        () -> {
          recorder.tally().files().increment();
          recorder.tally().bytes().add(bytes);
        });
  }

  /** If the table cannot settle the file's numbers or dates, the files that are waiting may. */
  private Finding examine(Arrival arrival, @Nullable FileEntry entry) throws IOException {
    SeenFile file = arrival.file();
    TableMemory known = memory.current();
    Finding finding = examine(arrival, entry, known);
    boolean isFetched = true;
    while (finding.wantsProof()) {
      TableMemory more = foresight.addTo(memory.current());
      if (!more.proofsByColumn().equals(known.proofsByColumn())) {
        examiner.origin().release(file);
        known = more;
        finding = examine(arrival, entry, known);
        isFetched = true;
      } else if (foresight.canHelp(file, finding)) {
        examiner.origin().release(file);
        isFetched = file.local() != null;
        publisher.commit();
        foresight.readNext(memory.current());
      } else {
        break;
      }
    }
    return isFetched || finding instanceof Finding.Refused
        ? finding
        : examine(arrival, entry, known);
  }

  /**
   * A download or survey that may be slow runs on another thread, so that this one can commit the
   * earlier files' rows before their transaction times out.
   */
  private Finding examine(Arrival arrival, @Nullable FileEntry entry, TableMemory known)
      throws IOException {
    SeenFile file = arrival.file();
    if (file.local() != null
        && file.stamp().size() <= SMALL
        && !FileNames.mayExpandWithoutBound(file.path())) {
      return examiner.knowing(known).examine(arrival, entry);
    }
    CountDownLatch done = new CountDownLatch(1);
    Future<Finding> finding =
        surveys.submit(
            () -> {
              try {
                return examiner.knowing(known).examine(arrival, entry);
              } finally {
                done.countDown();
              }
            });
    Optional<Duration> left = publisher.timeLeft();
    try {
      if (left.isPresent() && !done.await(left.get().toNanos(), TimeUnit.NANOSECONDS)) {
        publisher.commit();
      }
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    }
    return Workers.result(finding);
  }

  @Override
  public void close() {
    surveys.shutdownNow();
  }
}
