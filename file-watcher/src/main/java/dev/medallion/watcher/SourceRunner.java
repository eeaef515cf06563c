package dev.medallion.watcher;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Source;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.internal.Retry;
import dev.medallion.runtime.internal.health.FaultReport;
import dev.medallion.runtime.internal.health.Trouble;
import dev.medallion.schemas.MedallionException;
import dev.medallion.watcher.feed.Feed;
import dev.medallion.watcher.feed.FileFeed;
import dev.medallion.watcher.feed.SpoiledTransaction;
import dev.medallion.watcher.feed.Tally;
import dev.medallion.watcher.internal.edits.LedgerUpkeep;
import dev.medallion.watcher.ledger.Ledger;
import dev.medallion.watcher.ledger.Publisher;
import dev.medallion.watcher.ledger.Transactions;
import dev.medallion.watcher.topic.TopicFeed;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Keeps one source loading: owns its producer, and starts over from the ledger after a failure. */
final class SourceRunner implements AutoCloseable {
  static final int RESTARTS_IN_ONE_RUN = 10;

  private final Tally tally;
  private final ScanNumbers scans;
  private final ProducerLimit producers;
  private final BooleanSupplier stopping;
  private final FaultBackoff backoff;
  private final SourceWait waiting;
  private final SourceOwner owner = new SourceOwner();
  private final Map<String, String> failedReads = new HashMap<>();
  private final AtomicBoolean removalsConfirmed = new AtomicBoolean();
  private volatile Deployment deployment;
  private volatile BronzeTable table;

  private @Nullable Transactions transactions;
  private @Nullable Publisher publisher;
  private @Nullable Feed feed;
  private volatile FaultReport condition = FaultReport.UNKNOWN;

  SourceRunner(
      Deployment deployment,
      BronzeTable table,
      Tally tally,
      ScanNumbers scans,
      ProducerLimit producers,
      BooleanSupplier stopping) {
    this.deployment = deployment;
    this.waiting = new SourceWait(table);
    this.table = table;
    this.tally = tally;
    this.scans = scans;
    this.producers = producers;
    this.stopping = stopping;
    this.backoff = new FaultBackoff(deployment, table.name().toString());
  }

  TableName table() {
    return table.name();
  }

  void confirmRemovals() {
    removalsConfirmed.set(true);
  }

  Optional<String> trouble() {
    return backoff.current();
  }

  SourceWait waiting() {
    return waiting;
  }

  FaultReport condition() {
    return condition;
  }

  /**
   * The first step: shuts out any earlier watcher, which could otherwise still write the ledger.
   */
  void fence() {
    close();
    Deployment rebuilt = waiting.rebuilt();
    if (rebuilt != null) {
      deployment = rebuilt;
      table = table.takingRowsBack();
    }
    transactions = new Transactions(deployment, table());
  }

  /** The second step: commits that this watcher has the source, and opens a scan. */
  void claim(Ledger ledger, LongSupplier scan) {
    owner.beginClaim(ledger);
    Publisher claimed =
        new Publisher(deployment, table(), requireNonNull(transactions), ledger, owner.name());
    try {
      claimed.beginScan(scan);
      claimed.commitSource();
    } catch (MedallionException e) {
      giveUpTransaction(e);
      throw e;
    }
    owner.claimed();
    publisher = claimed;
  }

  void loadOnce() {
    try {
      Retry.atOnce(1 + RESTARTS_IN_ONE_RUN).on(this::mayRestart, this::loadAll);
    } catch (IOException e) {
      if (waiting.isForRebuild(e)) {
        requireNonNull(publisher).endScan();
        return;
      }
      failed(e);
      requireNonNull(publisher).suspendScan();
      throw new MedallionException(describe(e), e);
    } catch (SpoiledTransaction e) {
      // Taking the source once more undoes a replacement that this has cut short.
      feed();
      requireNonNull(publisher).suspendScan();
      failed(e);
      throw e;
    } catch (MedallionException e) {
      failed(e);
      throw e;
    }
  }

  /** Loads what is due, or waits out a fault. The result completes when the next step is due. */
  CompletableFuture<Void> step() {
    try {
      try {
        Feed current = feed();
        current.loadNext(scans::next);
        spareProducer();
        backoff.over();
        worked();
        return current.nextLoad();
      } catch (IOException e) {
        if (waiting.isForRebuild(e)) {
          requireNonNull(publisher).endScan();
          waiting.awaitRebuild(stopping, () -> failed(e));
          close();
        } else {
          requireNonNull(publisher).suspendScan();
          waitOut(e);
        }
      }
    } catch (SpoiledTransaction e) {
      giveUpTransaction(e);
    } catch (MedallionException e) {
      giveUpTransaction(e);
      if (!FaultBackoff.mayPass(e)) {
        failed(e);
        throw e;
      }
      if (!owner.isFenced()) {
        waitOut(e);
      }
    }
    return CompletableFuture.completedFuture(null);
  }

  /** Closes the producer until the next record, if the watcher has too many. */
  void spareProducer() {
    if (transactions != null && !producers.mayKeep(this, transactions.unusedFor())) {
      transactions.suspend();
    }
  }

  @Override
  public void close() {
    if (feed != null) {
      feed.close();
    }
    if (transactions != null) {
      transactions.close();
    }
    feed = null;
    publisher = null;
    transactions = null;
  }

  private boolean loadAll() throws IOException {
    try {
      feed().loadAll();
      requireNonNull(publisher).endScan();
      worked();
      return true;
    } catch (MedallionException e) {
      giveUpTransaction(e);
      throw e;
    }
  }

  private boolean mayRestart(Throwable failure) {
    return failure instanceof MedallionException
        && !stopping.getAsBoolean()
        && (owner.isFenced() || failure instanceof SpoiledTransaction);
  }

  private void worked() {
    waiting.over();
    String subject = table().toString();
    condition =
        requireNonNull(feed)
            .problem()
            .map(deployment.pipeline().secrets()::hide)
            .map(
                problem ->
                    FaultReport.failing(
                        new Trouble(Trouble.Kind.SOURCE, subject, problem, Notices.Level.WARN)))
            .orElseGet(() -> FaultReport.sound(Trouble.Kind.SOURCE, subject));
  }

  /** It is no fault of the source's that this watcher has been stopped or replaced. */
  private void failed(Exception failure) {
    if (!stopping.getAsBoolean() && !owner.isReplaced()) {
      condition =
          FaultReport.failing(
              new Trouble(Trouble.Kind.SOURCE, table().toString(), describe(failure)));
    }
  }

  private String describe(Exception failure) {
    return deployment.pipeline().secrets().hide(table() + ": " + failure.getMessage());
  }

  private void waitOut(Exception failure) {
    failed(failure);
    if (!stopping.getAsBoolean()) {
      backoff.waitOut(failure);
    }
  }

  private Feed feed() {
    if (publisher == null) {
      checkNotReplaced();
      fence();
      claim(readLedger(), scans::next);
    }
    if (feed == null) {
      Publisher claimed = requireNonNull(publisher);
      LedgerUpkeep.run(deployment, table, claimed);
      claimed.commit();
      feed =
          table.source() instanceof Source.Topic
              ? new TopicFeed(deployment, table, claimed, tally)
              : new FileFeed(deployment, table, claimed, tally, failedReads, removalsConfirmed);
    }
    return feed;
  }

  private void giveUpTransaction(MedallionException failure) {
    close();
    if (failure instanceof SpoiledTransaction spoiled) {
      spoiled.reason().ifPresent(reason -> failedReads.put(spoiled.path(), reason));
    }
    owner.noteFailure(failure);
  }

  void checkNotReplaced() {
    owner.checkNotReplaced(table(), this::readLedger);
  }

  private Ledger readLedger() {
    return Ledger.read(deployment, table());
  }
}
