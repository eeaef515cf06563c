package dev.medallion.watcher.feed;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.Source;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.Notices.Level;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.watcher.feed.Arrival.State;
import dev.medallion.watcher.feed.FileLoader.Attempt;
import dev.medallion.watcher.feed.FileLoader.Result;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.Publisher;
import dev.medallion.watcher.origin.Origin;
import dev.medallion.watcher.origin.SeenFile;
import dev.medallion.watcher.origin.Writers;
import dev.medallion.watcher.read.FileReaders;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A source of files: finds those that are new or different, and loads them in arrival order. */
public final class FileFeed implements Feed {
  private final Deployment deployment;
  private final BronzeTable table;
  private final Publisher publisher;
  private final Origin origin;
  private final Judge judge;
  private final FileRecorder recorder;
  private final FileLoader loader;
  private final UnsettledFiles unsettled;
  private final PartialLines partialLines = new PartialLines();
  private final ReadyFiles ready = new ReadyFiles();
  private final Set<String> reportedUnfinished = new HashSet<>();
  private boolean watching;
  private long listingDue = System.nanoTime();

  /**
   * {@code failedReads} has the files to refuse, each with the reason of its {@link
   * SpoiledTransaction}.
   */
  public FileFeed(
      Deployment deployment,
      BronzeTable table,
      Publisher publisher,
      Tally tally,
      Map<String, String> failedReads) {
    Pipeline pipeline = deployment.pipeline();
    this.deployment = deployment;
    this.table = table;
    this.publisher = publisher;
    this.origin =
        Origin.of(
            pipeline,
            table.name(),
            ((Source.Location) table.source()).location(),
            path -> Optional.ofNullable(publisher.ledger().file(path)).map(FileEntry::stamp),
            message -> deployment.notices().tell(Level.WARN, pipeline.secrets().hide(message)));
    FileReaders readers =
        new FileReaders(table, pipeline.limits(), pipeline.timezone()).within(publisher.limit());
    this.judge = Judge.of(table, readers.limits());
    this.recorder =
        new FileRecorder(deployment, table.name(), publisher, origin, judge.options(), tally);
    Examiner examiner = new Examiner(origin, judge, readers, partialLines, deployment.clock());
    this.loader = new FileLoader(recorder, examiner, failedReads);
    this.unsettled = new UnsettledFiles(Writers::holding, this::hasLoadedRows);
  }

  @Override
  public void loadAll() throws IOException {
    list(deployment.clock().millis());
    while (true) {
      while (!ready.isEmpty()) {
        loadReady(this::stopWaiting);
        publisher.commit();
      }
      OptionalLong due = unsettled.nextDue();
      if (due.isEmpty()) {
        return;
      }
      Waiting.pause(until(due.getAsLong()));
      queueReadable(deployment.clock().millis());
    }
  }

  @Override
  public void loadNext(LongSupplier scanNumbers) throws IOException {
    if (!watching) {
      watching = true;
      origin.startWatching();
      partialLines.keepRunning();
    }
    Duration wait = Duration.ofNanos(ready.isEmpty() ? listingDue - System.nanoTime() : 0);
    OptionalLong due = unsettled.nextDue();
    if (due.isPresent()) {
      wait = Collections.min(List.of(wait, until(due.getAsLong())));
    }
    boolean listingIsDue = listingDue - System.nanoTime() <= 0;
    if (listingIsDue
        || !origin.awaitChanges(wait.isNegative() ? Duration.ZERO : wait, new FileSorter(null))) {
      list(deployment.clock().millis());
    } else {
      queueReadable(deployment.clock().millis());
    }
    if (!ready.isEmpty()) {
      publisher.beginScan(scanNumbers);
      loadReady(this::keepWaiting);
    }
    publisher.endScan();
  }

  @Override
  public void close() {
    loader.close();
    origin.close();
  }

  private void list(long now) throws IOException {
    FileSorter sorter = new FileSorter(now);
    long start = System.nanoTime();
    origin.list(sorter);
    long end = System.nanoTime();
    listingDue = end + origin.restAfter(Duration.ofNanos(end - start)).toNanos();
    sorter.unseen.forEach(recorder::vanished);
    queueReadable(now);
  }

  private void queueReadable(long now) {
    for (Arrival arrival : unsettled.readable(now)) {
      if (needsLook(arrival.file())) {
        ready.put(arrival);
      } else {
        unsettled.forget(arrival.file().path());
      }
    }
  }

  /**
   * Loads the files of one scan. {@code onUnsettled} is called for each that is still being written
   * or ends within a line.
   */
  private void loadReady(BiConsumer<Arrival, Attempt> onUnsettled) throws IOException {
    int most = Objects.requireNonNullElse(table.maxFilesPerScan(), Integer.MAX_VALUE);
    List<Arrival> scan = ready.next(most, publisher.ledger().halfLoaded());
    origin.expect(scan.stream().map(Arrival::file).toList());
    Meters meters = deployment.meters();
    long left = scan.stream().mapToLong(arrival -> arrival.file().stamp().size()).sum();
    meters.add(table.name(), Meters.BYTES_FOUND, left);
    try {
      for (Arrival arrival : scan) {
        left -= arrival.file().stamp().size();
        Attempt attempt = load(arrival);
        if (arrival.state().isBeingWritten() || attempt.heldUntil().isPresent()) {
          onUnsettled.accept(arrival, attempt);
        } else if (attempt.result() == Result.MOVED && arrival.file().local() != null) {
          arrival
              .file()
              .again()
              .ifPresent(file -> unsettled.add(file, deployment.clock().millis()));
        }
        if (publisher.isFull()) {
          publisher.commit();
        }
      }
    } finally {
      // What a failure has cut short is counted again when it is next found.
      meters.add(table.name(), Meters.BYTES_READ, left);
    }
  }

  private Attempt load(Arrival arrival) throws IOException {
    ByteProgress progress =
        new ByteProgress(deployment.meters(), table.name(), arrival.file().stamp().size());
    try {
      Attempt attempt = loader.load(arrival, progress);
      ready.remove(arrival.file().path());
      return attempt;
    } finally {
      progress.reach(1);
    }
  }

  /**
   * For {@code run --once}, which loads an unfinished file's complete lines, warns, and does not
   * wait for the rest.
   */
  private void stopWaiting(Arrival arrival, Attempt attempt) {
    String loaded = attempt.result() == Result.DONE ? "only its complete lines are" : "it is not";
    if (attempt.heldUntil().isPresent()) {
      publisher.report(
          Level.WARN,
          ("%s has grown and ends within a line, so %s loaded. A later run loads the rest once that"
                  + " line has ended, or the file has stayed the same for %d minutes.")
              .formatted(
                  recorder.name(arrival.file()),
                  loaded,
                  Duration.ofMillis(PartialLines.ONCE_RESUMED).toMinutes()));
    } else if (attempt.result() == Result.DONE || arrival.state() == State.OVERDUE) {
      unsettled.forget(arrival.file().path());
      publisher.report(
          Level.WARN,
          "%s is still being written, so %s loaded. The next run looks at it again."
              .formatted(recorder.name(arrival.file()), loaded));
    }
  }

  private void keepWaiting(Arrival arrival, Attempt attempt) {
    if (attempt.heldUntil().isPresent()) {
      long until = attempt.heldUntil().getAsLong();
      unsettled.postpone(arrival.file(), deployment.clock().millis(), until);
      if (reportedUnfinished.add(arrival.file().path())) {
        publisher.report(
            Level.INFO,
            ("%s ends within a line, which may be cut short. That line loads once it has ended, or"
                    + " in %d s if the file stays the same.")
                .formatted(recorder.name(arrival.file()), until(until).toSeconds()));
      }
    } else if (attempt.result() == Result.NOT_YET
        && arrival.state() == State.OVERDUE
        && reportedUnfinished.add(arrival.file().path())) {
      publisher.report(
          Level.WARN,
          recorder.name(arrival.file())
              + " is still being written and cannot be read as it stands. Waiting for its end.");
    }
  }

  private boolean needsLook(SeenFile file) {
    return judge.needsLook(file.stamp(), publisher.ledger().file(file.path()));
  }

  private boolean hasLoadedRows(String path) {
    FileEntry entry = publisher.ledger().file(path);
    return entry != null && entry.loaded().rows() > 0;
  }

  private Duration until(long millis) {
    return Duration.ofMillis(Math.max(0, millis - deployment.clock().millis()));
  }

  /** Sorts what the origin finds into ready and settling. */
  private final class FileSorter implements Origin.Listener {
    private final Set<String> unseen = new HashSet<>(publisher.ledger().halfLoaded());
    private final @Nullable Long listedAt;

    /**
     * All the files of one listing count as seen at the same moment, so that they become ready in
     * the order of their modification times.
     */
    FileSorter(@Nullable Long listedAt) {
      this.listedAt = listedAt;
    }

    @Override
    public void seen(SeenFile file) {
      unseen.remove(file.path());
      if (!needsLook(file) || ready.has(file)) {
        return;
      }
      if (file.local() != null) {
        ready.remove(file.path());
        unsettled.add(file, listedAt == null ? deployment.clock().millis() : listedAt);
      } else if (!unsettled.has(file)) {
        // Only its last line can tell whether a remote file is being written.
        unsettled.forget(file.path());
        ready.put(new Arrival(file, State.SETTLED));
      }
    }

    @Override
    public void delivered(SeenFile file) {
      unseen.remove(file.path());
      if (needsLook(file)) {
        unsettled.forget(file.path());
        ready.put(new Arrival(file, State.DELIVERED));
      }
    }
  }
}
