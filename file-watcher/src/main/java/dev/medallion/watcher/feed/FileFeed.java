package dev.medallion.watcher.feed;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.Source;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.watcher.internal.edits.PublishedRows;
import dev.medallion.watcher.internal.memory.SourceMemory;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.Publisher;
import dev.medallion.watcher.origin.Origin;
import dev.medallion.watcher.read.FileReaders;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BinaryOperator;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** A source of files: finds those that are new or different, and loads them in arrival order. */
public final class FileFeed implements Feed {
  private final Deployment deployment;
  private final Publisher publisher;
  private final Origin origin;

  private final FileRecorder recorder;
  private final FileLoader loader;
  private final ScanLoader scans;
  private final PublishedRows published;
  private final PendingFiles pending;
  private final UnfinishedFiles unfinished;
  private final Moves moves;
  private final MemoryUpkeep upkeep;
  private final MissingFiles missing;
  private final @Nullable DeletedFiles deleted;
  private final @Nullable Archiver archiver;
  private final DeltaTables tables;
  private final FileSorter sorter;
  private final PartialLines partialLines = new PartialLines();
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
    this(deployment, table, publisher, tally, failedReads, new AtomicBoolean());
  }

  /** {@code removalsConfirmed} lets the files go that are missing now, and is then cleared. */
  public FileFeed(
      Deployment deployment,
      BronzeTable table,
      Publisher publisher,
      Tally tally,
      Map<String, String> failedReads,
      AtomicBoolean removalsConfirmed) {
    Pipeline pipeline = deployment.pipeline();
    this.deployment = deployment;
    this.publisher = publisher;
    this.origin =
        Origin.withNotices(
            pipeline,
            table.name(),
            ((Source.Location) table.source()).location(),
            path -> Optional.ofNullable(publisher.ledger().file(path)).map(FileEntry::stamp),
            (level, message) -> deployment.notices().tell(level, pipeline.secrets().hide(message)));
    FileReaders readers =
        new FileReaders(table, pipeline.limits(), pipeline.timezone()).within(publisher.limit());
    SourceMemory memory = new SourceMemory(deployment, table, publisher);
    Judge judge = Judge.of(table, readers.limits()).knowing(memory::proofs);
    this.recorder =
        new FileRecorder(deployment, table.name(), publisher, origin, judge.options(), tally);
    CheckRules checks = new CheckRules(origin, judge, deployment.clock());
    Examiner examiner = new Examiner(checks, readers, partialLines);
    this.published = new PublishedRows(deployment, table.name(), publisher);
    this.pending = new PendingFiles(publisher.ledger(), checks);
    this.unfinished = new UnfinishedFiles(recorder, pending.unsettled());
    this.moves = new Moves(recorder, pending, checks, table.movedFiles());
    this.missing = moves.missing();
    this.upkeep = new MemoryUpkeep(memory, publisher.ledger(), examiner);
    Foresight foresight = new Foresight(examiner, pending.ready());
    this.loader =
        new FileLoader(recorder, examiner, published, moves, memory, foresight, failedReads);
    Removal removal = new Removal(recorder, published);
    this.deleted =
        table.deletedFiles() == BronzeTable.DeletedFiles.REMOVE
            ? new DeletedFiles(recorder, missing, removal, removalsConfirmed)
            : null;
    this.archiver =
        table.loadedFiles() == null ? null : new Archiver(recorder, table.loadedFiles());
    this.scans = new ScanLoader(deployment, table, publisher, origin, pending, loader, archiver);
    DeltaLoader.Tools tools =
        new DeltaLoader.Tools(
            recorder, loader, removal, () -> readers.knowing(memory.current()), pending::needsLook);
    this.tables = new DeltaTables(folder -> new DeltaFollower(table, folder, tools));
    this.sorter =
        new FileSorter(
            pending,
            moves,
            upkeep,
            tables,
            new UncommittedFiles(recorder, table),
            archiver,
            deployment.clock(),
            null);
  }

  @Override
  public void loadAll() throws IOException {
    list();
    while (true) {
      while (!pending.ready().isEmpty()) {
        followMoves();
        scans.load(unfinished::stopWaiting);
        publisher.commit();
        if (pending.ready().isEmpty() && upkeep.wantsListing()) {
          list();
        }
      }
      OptionalLong due = pending.unsettled().nextDue();
      if (due.isEmpty()) {
        break;
      }
      Waiting.pause(until(due.getAsLong()));
      pending.queueReadable(now());
    }
    tables.follow(new DeltaFollower.Scan(() -> {}, Duration.ZERO));
    if (deleted != null && deleted.isNeeded()) {
      deleted.remove();
    }
    DeletedProblems.settle(recorder, missing);
    if (archiver != null) {
      archiver.archiveDue();
    }
  }

  @Override
  public void loadNext(LongSupplier scanNumbers) throws IOException {
    if (!watching) {
      watching = true;
      origin.startWatching();
      partialLines.keepRunning();
    }
    if (listingDue - System.nanoTime() <= 0
        || tables.areDue()
        || upkeep.wantsListing()
        || !origin.awaitChanges(longestWait(), sorter)) {
      list();
    } else {
      pending.queueReadable(now());
    }
    Runnable beginScan =
        () -> {
          publisher.beginScan(scanNumbers);
          publisher.announceScan();
        };
    if (!pending.ready().isEmpty()) {
      beginScan.run();
      followMoves();
      scans.load(unfinished::keepWaiting);
    }
    tables.follow(new DeltaFollower.Scan(beginScan, Duration.ofMillis(UnsettledFiles.QUIET)));
    if (missing.settlesAt().orElse(Long.MAX_VALUE) <= now()) {
      if (deleted != null) {
        removeMissing(deleted, scanNumbers);
      }
      DeletedProblems.settle(recorder, missing);
      missing.settled();
    }
    publisher.endScan();
    if (pending.ready().isEmpty() && missing.settlesAt().isEmpty()) {
      origin.changesCommitted();
    }
    if (archiver != null) {
      archiver.archiveDue();
    }
  }

  @Override
  public CompletableFuture<Void> nextLoad() {
    return !watching || tables.areDue() || upkeep.wantsListing()
        ? CompletableFuture.completedFuture(null)
        : origin
            .nextChange()
            .completeOnTimeout(null, longestWait().toNanos(), TimeUnit.NANOSECONDS);
  }

  @Override
  public Optional<String> problem() {
    return origin.problem(!publisher.ledger().paths().isEmpty());
  }

  @Override
  public void close() {
    published.close();
    loader.close();
    origin.close();
  }

  private Duration longestWait() {
    Duration wait =
        Duration.ofNanos(
            pending.ready().isEmpty() ? Math.max(0, listingDue - System.nanoTime()) : 0);
    return LongStream.concat(pending.unsettled().nextDue().stream(), missing.settlesAt().stream())
        .mapToObj(this::until)
        .reduce(wait, BinaryOperator.minBy(Comparator.naturalOrder()));
  }

  private void list() throws IOException {
    long now = now();
    MissingFiles.Search search = missing.search();
    long start = System.nanoTime();
    // If it fails it stays due, whatever asked for it.
    listingDue = start;
    tables.beginListing();
    origin.list(sorter.during(new FileSorter.Listing(search, now)));
    long end = System.nanoTime();
    listingDue = end + origin.restAfter(Duration.ofNanos(end - start)).toNanos();
    upkeep.listed();
    Set<String> unseen = search.end(now);
    // Where a missing file's rows are removed, it does not matter that they were not all there.
    publisher.ledger().halfLoaded().stream()
        .filter(path -> !tables.cover(path))
        .filter(path -> unseen.contains(path) && (deleted == null || !missing.contains(path)))
        .forEach(recorder::vanished);
    if (deleted != null) {
      deleted.listed();
    }
    pending.queueReadable(now);
  }

  private void removeMissing(DeletedFiles removals, LongSupplier scanNumbers) throws IOException {
    followMoves();
    removals.listed();
    if (removals.isNeeded()) {
      publisher.beginScan(scanNumbers);
      removals.remove();
    }
  }

  private void followMoves() throws IOException {
    if (moves.follow()) {
      publisher.commit();
      list();
    }
  }

  private long now() {
    return deployment.clock().millis();
  }

  private Duration until(long millis) {
    return Duration.ofMillis(Math.max(0, millis - now()));
  }
}
