package dev.medallion.operators.internal.latest;

import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.row.RowVersion;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.ExternalSorter;
import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.operators.internal.versions.VersionStore;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.SortedKeys;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * {@link LatestVersions} for an input that only appends, with the same state, a commit's worth of
 * versions at a time. They are sorted by key, so that only the greatest of each key is applied, and
 * the state is read and written in its own order. The table's changes are then sorted back into the
 * order of arrival, on which a dedup below depends.
 */
final class BatchedVersions extends VersionStore {
  private static final int KEYS_READ_TOGETHER = 512;
  private static final int BYTES_READ_TOGETHER = 1 << 20;

  /** A version, and how many of its batch came before it. */
  private record Arrived(long number, RowVersion version) {}

  private final BatchLimit limit;
  private final PrefixedStore winners;
  private final PagedWinners paged;
  private final ExternalSorter byKey;
  private final ExternalSorter byArrival;
  private final AvroOutput buffer = new AvroOutput();

  /** The greatest versions of the next keys, whose stored winners are yet to be read. */
  private final List<Arrived> candidates = new ArrayList<>();

  private long candidateBytes;
  private long versions;
  private boolean writesPages;

  BatchedVersions(OperatorContext context, int tasks) {
    super(context);
    limit = new BatchLimit(context.step().transactionTimeout(), tasks);
    winners = context.store(KeyPrefix.WINNERS);
    paged = new PagedWinners(context.store(KeyPrefix.PAGED_WINNERS));
    byKey = new ExternalSorter(context.step()::folder, MemoryBudget.PROCESS);
    byArrival = new ExternalSorter(context.step()::folder, MemoryBudget.PROCESS);
    if (paged.isEmpty() && winners.isEmpty()) {
      limit.stateIsEmpty();
    }
  }

  @Override
  protected void apply(Change change, RowVersion version) {
    buffer.reset();
    buffer.writeLong(versions++);
    LatestVersions.asKept(version).writeBody(buffer);
    byKey.add(version.key(), buffer.toByteArray());
    if (limit.isReachedWith(version.key(), byKey.bytes())) {
      flush();
    }
  }

  @Override
  public void flush() {
    if (versions == 0) {
      return;
    }
    long start = System.nanoTime();
    writesPages = paged.suits(limit.keys());
    byKey.drain(this::consider);
    challengeWinners();
    paged.flush();
    byArrival.drain((number, replacement) -> publish(replacement));
    limit.applied(Duration.ofNanos(System.nanoTime() - start));
    versions = 0;
  }

  @Override
  public void close() {
    try (byKey;
        byArrival) {
      candidates.clear();
      paged.discard();
    }
  }

  private void consider(byte[] key, byte[] value) {
    AvroInput in = Bytes.read(value);
    Arrived arrived = new Arrived(in.readLong(), RowVersion.readBody(key, in));
    int last = candidates.size() - 1;
    if (last >= 0 && Arrays.equals(key, candidates.get(last).version().key())) {
      if (beats(arrived.version(), candidates.get(last).version())) {
        candidates.set(last, arrived);
      }
    } else {
      if (candidates.size() == KEYS_READ_TOGETHER || candidateBytes >= BYTES_READ_TOGETHER) {
        challengeWinners();
      }
      candidates.add(arrived);
    }
    candidateBytes += value.length;
  }

  private void challengeWinners() {
    winners.getAll(
        candidates.stream().map(each -> each.version().key()).toList(),
        (single, index) -> challenge(candidates.get(index), single));
    candidates.clear();
    candidateBytes = 0;
  }

  private void challenge(Arrived arrived, byte @Nullable [] single) {
    RowVersion version = arrived.version();
    byte[] stored = single == null ? paged.get(version.key()) : single;
    RowVersion winner = stored == null ? null : RowVersion.fromStored(version.key(), stored);
    if (winner != null && !beats(version, winner)) {
      return;
    }
    if (writesPages && single == null) {
      paged.put(version.key(), version.toStored(buffer));
    } else {
      winners.put(version.key(), version.toStored(buffer));
    }
    // A delete has been kept with an empty record, which no row has.
    buffer.reset();
    buffer.writeBytes(version.recordKey());
    buffer.writeBytes(winner == null ? Bytes.NONE : winner.record());
    buffer.writeBytes(version.record());
    byArrival.add(SortedKeys.sortable(arrived.number()), buffer.toByteArray());
  }

  private void publish(byte[] replacement) {
    AvroInput in = Bytes.read(replacement);
    show(Change.INSERT, in.readBytes(), rowOrNull(in.readBytes()), rowOrNull(in.readBytes()));
  }

  private static byte @Nullable [] rowOrNull(byte[] record) {
    return record.length == 0 ? null : record;
  }

  private static boolean beats(RowVersion version, RowVersion other) {
    return Arrays.compareUnsigned(version.rank(), other.rank()) > 0;
  }
}
