package dev.medallion.operators.internal.dedup;

import dev.medallion.operators.internal.key.Fingerprint;
import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.SortedKeys;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Every fingerprint that a task has seen, in bounded memory. The truth is a log of blocks in the
 * state, each under the count at its end and holding the log's digest and then its fingerprints.
 * The newest fingerprints are also in memory, and the rest in an index on local disk, which is
 * checked against the log and completed from it whenever the set is opened.
 */
final class FingerprintSet implements AutoCloseable {
  /**
   * How much is held where.
   *
   * @param block fingerprints in one entry of the state
   * @param recent fingerprints in memory at which they are spilled, if memory has not run short
   *     before
   * @param mostLineBits the filter grows to two to this power lines of 64 bytes
   */
  record Sizes(int block, int recent, int mostLineBits) {
    /** Entries of 256 KiB, 16 MiB of heap and a filter of up to 32 MiB. */
    static final Sizes STANDARD = new Sizes(16_384, 760_000, 19);
  }

  private final PrefixedStore log;
  private final Path folder;
  private final Sizes sizes;
  private final RecentFingerprints recent = new RecentFingerprints();
  private final SpilledFingerprints spilled;
  private final ByteBuffer block;
  private final MemoryBudget.Allowance memory;
  private LogPosition logged;

  FingerprintSet(State state, Path folder, Sizes sizes, MemoryBudget budget) {
    this.memory = budget.allow(budget.total());
    this.log = new PrefixedStore(state, KeyPrefix.FINGERPRINT_BLOCKS);
    this.folder = folder;
    this.sizes = sizes;
    block = ByteBuffer.allocate(Long.BYTES + sizes.block() * Fingerprint.BYTES);
    try {
      spilled = new SpilledFingerprints(folder, sizes.mostLineBits(), this::isInLog);
    } catch (IOException e) {
      throw failure(e);
    }
    logged = spilled.end();
    log.scanFrom(key(logged.count() + 1), this::reload);
    block.putLong(logged.digest());
  }

  /** The one set that a task's stage can have. */
  static FingerprintSet of(StepContext step) {
    return new FingerprintSet(step.state(), step.folder(), Sizes.STANDARD, MemoryBudget.PROCESS);
  }

  boolean contains(Fingerprint row) {
    try {
      return spilled.contains(row.high(), row.low()) || recent.contains(row.high(), row.low());
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** For a set in which no first half occurs twice: the second half that goes with one, or 0. */
  long lowOf(long high) {
    try {
      long low = spilled.lowOf(high);
      return low != 0 ? low : recent.lowOf(high);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Adds a fingerprint that is not in the set. */
  void add(Fingerprint row) {
    add(row.high(), row.low());
  }

  /** {@code low} is never 0. */
  void add(long high, long low) {
    recent.add(high, low);
    if (!block.putLong(high).putLong(low).hasRemaining()) {
      flush();
    }
  }

  void flush() {
    int count = block.position() / Fingerprint.BYTES;
    if (count == 0) {
      return;
    }
    // The block starts with the digest before it, so the new digest covers the whole log.
    long digest = Fingerprint.of(block.array(), 0, block.position()).high();
    logged = new LogPosition(logged.count() + count, digest);
    block.putLong(0, digest);
    log.put(key(logged.count()), Arrays.copyOf(block.array(), block.position()));
    block.position(Long.BYTES);
    spillIfFull();
  }

  @Override
  public void close() {
    memory.clear();
    try {
      spilled.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private boolean reload(byte[] key, byte[] value) {
    ByteBuffer stored = ByteBuffer.wrap(value);
    logged = new LogPosition(SortedKeys.fromSortable(key, 0), stored.getLong());
    while (stored.hasRemaining()) {
      recent.add(stored.getLong(), stored.getLong());
    }
    spillIfFull();
    return true;
  }

  private void spillIfFull() {
    memory.set(recent.heapBytes());
    boolean memoryIsShort = memory.isFull();
    if (memoryIsShort || recent.size() >= sizes.recent()) {
      try {
        spilled.spill(recent, logged);
      } catch (IOException e) {
        throw failure(e);
      }
    }
    if (memoryIsShort) {
      recent.shrink();
      memory.set(recent.heapBytes());
    }
  }

  private boolean isInLog(LogPosition position) {
    byte[] stored = log.get(key(position.count()));
    return stored != null && ByteBuffer.wrap(stored).getLong() == position.digest();
  }

  private static byte[] key(long count) {
    return SortedKeys.sortable(count);
  }

  private MedallionException failure(IOException cause) {
    return new MedallionException(
        "Cannot use the dedup index in %s: %s. Make room on that disk or make it writable; the index is rebuilt by itself."
            .formatted(folder, MedallionException.causeOf(cause)),
        cause);
  }
}
