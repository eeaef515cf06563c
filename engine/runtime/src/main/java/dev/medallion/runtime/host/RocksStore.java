package dev.medallion.runtime.host;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.stream.State;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.Status;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The local copy of a task's state. However it was stopped, it opens as it was at some commit, so
 * Kafka Streams restores only the changelog after that commit.
 *
 * <p>Writes go straight to RocksDB, so a transaction of any size takes no heap. Now and then a
 * commit is saved, and {@link RocksFolder} goes back to that one if a transaction is cut short.
 * Streams' own transactional store instead keeps a transaction in a tree on the heap, and copies
 * the range from that tree for every scan.
 */
final class RocksStore implements StateStore, State {
  private static final Logger LOG = LoggerFactory.getLogger(RocksStore.class);

  /** A commit is saved once this much has been written since the last save. */
  private static final long SAVE_BYTES = 16 << 20;

  /** Restoring an entry costs about as much as this many more of its bytes would. */
  private static final int BYTES_AROUND_AN_ENTRY = 32;

  /** Less than that is saved after this long, also if the table has become idle. */
  private static final Duration SAVE_DELAY = Duration.ofMinutes(10);

  private final String name;
  private final Clock clock;
  private final Executor afterDelay;
  private @Nullable RocksFolder folder;
  private @Nullable Long committedOffset;
  private long unsavedBytes;
  private boolean uncommitted;
  private boolean saveIsScheduled;
  private boolean saveIsOverdue;
  private boolean damaged;
  private boolean writtenByTask;
  private BooleanSupplier transactionIsOpen = () -> false;

  RocksStore(String name) {
    this(
        name,
        Clock.systemUTC(),
        CompletableFuture.delayedExecutor(SAVE_DELAY.toSeconds(), TimeUnit.SECONDS));
  }

  RocksStore(String name, Clock clock, Executor afterDelay) {
    this.name = name;
    this.clock = clock;
    this.afterDelay = afterDelay;
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    open(context.stateDir().toPath());
    context.register(root, this::write);
  }

  synchronized void open(Path taskFolder) {
    unsavedBytes = 0;
    uncommitted = false;
    damaged = false;
    writtenByTask = false;
    try {
      folder = RocksFolder.open(taskFolder.resolve("rocksdb").resolve(name), clock);
      committedOffset = folder.database().offset();
    } catch (IOException | RocksDBException e) {
      close();
      throw failure("open", e);
    }
  }

  /** {@code isOpen} says whether Kafka has yet to commit what the task has sent. */
  void followTransaction(BooleanSupplier isOpen) {
    transactionIsOpen = isOpen;
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    try {
      return database().get(key);
    } catch (RocksDBException e) {
      throw failure("read", e);
    }
  }

  @Override
  public void put(byte[] key, byte[] value) {
    writtenByTask = true;
    write(key, value);
  }

  @Override
  public void delete(byte[] key) {
    writtenByTask = true;
    write(key, null);
  }

  @Override
  public void scan(byte[] from, byte[] to, Visitor visitor) {
    iterate(from, to, RocksIterator::seekToFirst, RocksIterator::next, visitor);
  }

  @Override
  public void scanBackward(byte[] from, byte[] to, Visitor visitor) {
    iterate(from, to, RocksIterator::seekToLast, RocksIterator::prev, visitor);
  }

  /**
   * Streams calls this after each transaction, and while it restores. It gives no offset for a
   * store that it is about to delete. As it shuts down, it calls this even if the transaction has
   * failed.
   */
  @Override
  public synchronized void commit(Map<TopicPartition, Long> changelogOffsets) {
    Long offset = changelogOffsets.values().stream().findAny().orElse(null);
    if (offset == null) {
      damaged = true;
    } else if (writtenByTask && transactionIsOpen.getAsBoolean()) {
      throw new ProcessorStateException(
          "The state store %s goes back to an earlier commit, since the last one failed"
              .formatted(name));
    } else if (folder != null && offset >= 0 && (uncommitted || !offset.equals(committedOffset))) {
      try {
        database().setOffset(offset);
        committedOffset = offset;
        uncommitted = false;
        writtenByTask = false;
        saveNowOrLater();
      } catch (IOException | RocksDBException e) {
        throw failure("commit", e);
      }
    }
  }

  @Override
  public synchronized @Nullable Long committedOffset(TopicPartition changelog) {
    return committedOffset;
  }

  @Override
  @SuppressWarnings("deprecation") // Until that is the only way, Streams has to be told.
  public boolean managesOffsets() {
    return true;
  }

  @Override
  public synchronized void close() {
    RocksFolder closing = folder;
    if (closing != null) {
      saveIfCommitted();
      folder = null;
      closing.close();
      if (damaged) {
        closing.discard();
      }
    }
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean persistent() {
    return true;
  }

  @Override
  public synchronized boolean isOpen() {
    return folder != null;
  }

  private void write(byte[] key, byte @Nullable [] value) {
    try {
      if (!uncommitted) {
        begin();
      }
      database().write(key, value);
      unsavedBytes += BYTES_AROUND_AN_ENTRY + key.length + (value == null ? 0 : value.length);
    } catch (IOException | RocksDBException e) {
      throw failure("write", e);
    }
  }

  /** From here to the commit, the timer's thread leaves the store alone. */
  private synchronized void begin() throws IOException, RocksDBException {
    uncommitted = true;
    requireNonNull(folder).markUnsaved();
    database().clearOffset();
  }

  private void saveNowOrLater() throws IOException, RocksDBException {
    if (saveIsOverdue || unsavedBytes >= SAVE_BYTES) {
      save();
    } else if (!saveIsScheduled) {
      saveIsScheduled = true;
      afterDelay.execute(this::delayHasPassed);
    }
  }

  private synchronized void delayHasPassed() {
    saveIsScheduled = false;
    saveIsOverdue = uncommitted;
    saveIfCommitted();
  }

  private void saveIfCommitted() {
    if (folder != null && unsavedBytes > 0 && !uncommitted && !damaged) {
      try {
        save();
      } catch (IOException | RocksDBException e) {
        LOG.warn("The next start will restore more from the changelog", failure("save", e));
      }
    }
  }

  private void save() throws IOException, RocksDBException {
    requireNonNull(folder).save();
    unsavedBytes = 0;
    saveIsOverdue = false;
  }

  /** The bounds keep RocksDB from walking over deleted entries beyond the range. */
  private void iterate(
      byte[] from,
      byte[] to,
      Consumer<RocksIterator> start,
      Consumer<RocksIterator> step,
      Visitor visitor) {
    if (Arrays.compareUnsigned(from, to) >= 0) {
      return;
    }
    try (Slice lower = new Slice(from.length == 0 ? RocksDatabase.FIRST_KEY : from);
        Slice upper = new Slice(to);
        ReadOptions range =
            new ReadOptions().setIterateLowerBound(lower).setIterateUpperBound(upper);
        RocksIterator entries = database().iterator(range)) {
      start.accept(entries);
      while (entries.isValid() && visitor.visit(entries.key(), entries.value())) {
        step.accept(entries);
      }
      entries.status();
    } catch (RocksDBException e) {
      throw failure("read", e);
    }
  }

  private RocksDatabase database() {
    return requireNonNull(folder, "the store is closed").database();
  }

  private ProcessorStateException failure(String attempt, Exception cause) {
    damaged |=
        cause instanceof RocksDBException rocks
            && rocks.getStatus() != null
            && rocks.getStatus().getCode() == Status.Code.Corruption;
    return new ProcessorStateException(
        "Cannot %s the state store %s: %s".formatted(attempt, name, cause.getMessage()), cause);
  }
}
