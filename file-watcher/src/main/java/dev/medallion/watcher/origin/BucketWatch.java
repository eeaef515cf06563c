package dev.medallion.watcher.origin;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.Source;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.watcher.origin.EventInbox.Task;
import dev.medallion.watcher.origin.Origin.Listener;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * {@code notifications}: follows one source in a bucket by its events. The source is listed after
 * {@link #start}, so no file depends on an event from before, nor on one that a crash has lost.
 */
final class BucketWatch implements AutoCloseable {
  private final TableName table;
  private final SharedQueue queue;
  private final Duration listEvery;
  private final BucketLookup lookup;
  private final Notices notices;
  private final EventInbox inbox = new EventInbox(System::nanoTime, MemoryBudget.PROCESS);
  private @Nullable QueueReader reader;

  private BucketWatch(
      TableName table,
      SharedQueue queue,
      Duration listEvery,
      BucketLookup lookup,
      Notices notices) {
    this.table = table;
    this.queue = queue;
    this.listEvery = listEvery;
    this.lookup = lookup;
    this.notices = notices;
  }

  /** Null for a source without {@code notifications}. */
  static @Nullable BucketWatch of(
      Pipeline pipeline, TableName table, BucketListing listing, Notices notices) {
    if (pipeline.table(table) instanceof BronzeTable bronze
        && bronze.source() instanceof Source.Location source
        && source.notifications() != null) {
      return new BucketWatch(
          table,
          SharedQueue.of(pipeline, source.location(), source.notifications()),
          source.notifications().listEvery(),
          new BucketLookup(listing, bronze.movedFiles()),
          notices);
    }
    return null;
  }

  void start() {
    reader = QueueReader.subscribe(queue, table, inbox, notices);
  }

  /** Call it after each listing. Only a listing that the inbox asks for keeps the usual pace. */
  Duration restInPlaceOf(Duration usual) {
    inbox.listed(usual);
    return Collections.max(List.of(listEvery, usual));
  }

  /** False when a listing is due. */
  boolean awaitChanges(Duration longest, Listener listener) {
    Task task = inbox.take(longest).orElse(null);
    if (task instanceof Task.Look look && !lookup.look(look.events(), listener)) {
      inbox.leaveToListing();
    }
    return !(task instanceof Task.ListAll);
  }

  CompletableFuture<Void> nextChange() {
    return inbox.nextTask();
  }

  void changesCommitted() {
    inbox.release();
  }

  @Override
  public void close() {
    if (reader != null) {
      reader.unsubscribe(table, inbox);
    }
    inbox.close();
  }
}
