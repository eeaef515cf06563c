package dev.medallion.watcher.feed;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.Source;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.Notices.Level;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.watcher.feed.Arrival.State;
import dev.medallion.watcher.feed.FileLoader.Result;
import dev.medallion.watcher.feed.FileLoader.Turn;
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
  private final Bookkeeper books;
  private final FileLoader loader;
  private final Settling settling;
  private final LastLines lastLines = new LastLines();
  private final Backlog ready = new Backlog();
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
    this.books =
        new Bookkeeper(deployment, table.name(), publisher, origin, judge.options(), tally);
    Examiner examiner = new Examiner(origin, judge, readers, lastLines, deployment.clock());
    this.loader = new FileLoader(books, examiner, failedReads);
    this.settling = new Settling(Writers::holding, this::hasLoadedRows);
  }

  @Override
  public void loadAll() throws IOException {
    list(deployment.clock().millis());
    while (true) {
      while (!ready.isEmpty()) {
        loadReady(this::settleForLess);
        publisher.commit();
      }
      OptionalLong due = settling.nextDue();
      if (due.isEmpty()) {
        return;
      }
      Waiting.pause(until(due.getAsLong()));
      takeRipe(deployment.clock().millis());
    }
  }

  @Override
  public void loadNext(LongSupplier scanNumbers) throws IOException {
    if (!watching) {
      watching = true;
      origin.startWatching();
      lastLines.keepRunning();
    }
    Duration wait = Duration.ofNanos(ready.isEmpty() ? listingDue - System.nanoTime() : 0);
    OptionalLong due = settling.nextDue();
    if (due.isPresent()) {
      wait = Collections.min(List.of(wait, until(due.getAsLong())));
    }
    boolean listingIsDue = listingDue - System.nanoTime() <= 0;
    if (listingIsDue
        || !origin.awaitChanges(wait.isNegative() ? Duration.ZERO : wait, new Intake(null))) {
      list(deployment.clock().millis());
    } else {
      takeRipe(deployment.clock().millis());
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
    Intake intake = new Intake(now);
    long start = System.nanoTime();
    origin.list(intake);
    long end = System.nanoTime();
    listingDue = end + origin.restAfter(Duration.ofNanos(end - start)).toNanos();
    intake.unseen.forEach(books::vanished);
    takeRipe(now);
  }

  private void takeRipe(long now) {
    for (Arrival arrival : settling.ripe(now)) {
      if (needsLook(arrival.file())) {
        ready.put(arrival);
      } else {
        settling.forget(arrival.file().path());
      }
    }
  }

  /** Loads one scan's worth. {@code unsettled} hears how a file that is being written fared. */
  private void loadReady(BiConsumer<Arrival, Turn> unsettled) throws IOException {
    int most = Objects.requireNonNullElse(table.maxFilesPerScan(), Integer.MAX_VALUE);
    List<Arrival> scan = ready.next(most, publisher.ledger().halfLoaded());
    origin.expect(scan.stream().map(Arrival::file).toList());
    Meters meters = deployment.meters();
    long left = scan.stream().mapToLong(arrival -> arrival.file().stamp().size()).sum();
    meters.add(table.name(), Meters.BYTES_FOUND, left);
    try {
      for (Arrival arrival : scan) {
        left -= arrival.file().stamp().size();
        Turn turn = load(arrival);
        if (arrival.state().isBeingWritten() || turn.heldUntil().isPresent()) {
          unsettled.accept(arrival, turn);
        } else if (turn.result() == Result.MOVED && arrival.file().local() != null) {
          arrival.file().again().ifPresent(file -> settling.add(file, deployment.clock().millis()));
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

  private Turn load(Arrival arrival) throws IOException {
    ByteProgress progress =
        new ByteProgress(deployment.meters(), table.name(), arrival.file().stamp().size());
    try {
      Turn turn = loader.load(arrival, progress);
      ready.remove(arrival.file().path());
      return turn;
    } finally {
      progress.reach(1);
    }
  }

  /** A single run takes what an unfinished file has, and does not wait for its end. */
  private void settleForLess(Arrival arrival, Turn turn) {
    String loaded = turn.result() == Result.DONE ? "only its complete lines are" : "it is not";
    if (turn.heldUntil().isPresent()) {
      publisher.report(
          Level.WARN,
          ("%s has grown and ends within a line, so %s loaded. A later run loads the rest once that"
                  + " line has ended, or the file has stayed the same for %d minutes.")
              .formatted(
                  books.name(arrival.file()),
                  loaded,
                  Duration.ofMillis(LastLines.ONCE_RESUMED).toMinutes()));
    } else if (turn.result() == Result.DONE || arrival.state() == State.OVERDUE) {
      settling.forget(arrival.file().path());
      publisher.report(
          Level.WARN,
          "%s is still being written, so %s loaded. The next run looks at it again."
              .formatted(books.name(arrival.file()), loaded));
    }
  }

  private void keepWaiting(Arrival arrival, Turn turn) {
    if (turn.heldUntil().isPresent()) {
      long until = turn.heldUntil().getAsLong();
      settling.postpone(arrival.file(), deployment.clock().millis(), until);
      if (reportedUnfinished.add(arrival.file().path())) {
        publisher.report(
            Level.INFO,
            ("%s ends within a line, which may be cut short. That line loads once it has ended, or"
                    + " in %d s if the file stays the same.")
                .formatted(books.name(arrival.file()), until(until).toSeconds()));
      }
    } else if (turn.result() == Result.NOT_YET
        && arrival.state() == State.OVERDUE
        && reportedUnfinished.add(arrival.file().path())) {
      publisher.report(
          Level.WARN,
          books.name(arrival.file())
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
  private final class Intake implements Origin.Listener {
    private final Set<String> unseen = new HashSet<>(publisher.ledger().halfLoaded());
    private final @Nullable Long listedAt;

    /** All the files of one listing are seen at one time, so that they ripen in order. */
    Intake(@Nullable Long listedAt) {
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
        settling.add(file, listedAt == null ? deployment.clock().millis() : listedAt);
      } else if (!settling.has(file)) {
        // Only its last line can tell whether a remote file is being written.
        settling.forget(file.path());
        ready.put(new Arrival(file, State.SETTLED));
      }
    }

    @Override
    public void delivered(SeenFile file) {
      unseen.remove(file.path());
      if (needsLook(file)) {
        settling.forget(file.path());
        ready.put(new Arrival(file, State.DELIVERED));
      }
    }
  }
}
