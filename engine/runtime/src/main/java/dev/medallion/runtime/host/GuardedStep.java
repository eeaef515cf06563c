package dev.medallion.runtime.host;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.runtime.stream.RowKey;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A step that no record can crash. Kafka Streams cannot commit up to the middle of a batch, so a
 * step that must stop before a record holds it, and all after it, in the state. They are tried
 * again, in order, the next time that the table starts.
 *
 * <p>If a corrected file can take that record's row back, the step is only <em>waiting</em>: its
 * table reads on, and when the removal comes, the two cancel out and the rest is tried at once.
 */
final class GuardedStep {
  private final Supplier<Step> factory;
  private final HeldRecords held;
  private final Audit audit;
  private final Consumer<TableStop> onStop;
  private @Nullable Step step;

  /** Why it holds its records, if it does. */
  private @Nullable TableStop cause;

  /** The row whose removal it is waiting for. */
  private @Nullable RowKey awaited;

  GuardedStep(Supplier<Step> factory, HeldRecords held, Audit audit, Consumer<TableStop> onStop) {
    this.factory = factory;
    this.held = held;
    this.audit = audit;
    this.onStop = onStop;
  }

  void start() {
    held.open();
    try {
      step = factory.get();
      step.start();
      held.visit(this::retry);
    } catch (TableStop stop) {
      stop(stop, Optional.empty());
    }
  }

  /** Passes on a table's record, or a message when {@code from} is null. */
  void offer(@Nullable TableName from, byte[] record) {
    if (cause == null && attempt(from, record)) {
      return;
    }
    Optional<RowKey> row = rowOf(from, record);
    held.add(from, record, row);
    if (awaited != null && row.equals(Optional.of(new RowKey(false, awaited.key())))) {
      goOn();
      held.visit(this::retry);
    }
  }

  boolean holdsRecords() {
    return cause != null;
  }

  @Nullable TableStop cause() {
    return cause;
  }

  /** Why it is waiting for a row's removal, if it is. */
  Optional<String> waitReason() {
    return awaited == null
        ? Optional.empty()
        : Optional.ofNullable(cause).map(Throwable::getMessage);
  }

  void scansEnded(WholeScans scans) {
    try {
      requireNonNull(step).scansEnded(scans);
    } catch (TableStop stop) {
      stop(stop, Optional.empty());
    }
  }

  void flush() {
    if (step != null) {
      step.flush();
    }
  }

  void close() {
    if (step != null) {
      step.close();
    }
  }

  private boolean retry(HeldRecords.Held each) {
    if (!attempt(each.from, each.record)) {
      if (awaited == null || !held.deleteRemovalOf(each.number, awaited)) {
        return false;
      }
      goOn();
    }
    held.delete(each.number, rowOf(each.from, each.record));
    return true;
  }

  private boolean attempt(@Nullable TableName from, byte[] record) {
    try {
      if (from == null) {
        requireNonNull(step).receive(record);
      } else {
        requireNonNull(step).accept(from, record);
      }
    } catch (TableStop stop) {
      stop(stop, rowOf(from, record).filter(RowKey::adds));
      return false;
    } catch (CorruptRecordException e) {
      audit.quarantineCorrupt(from, record, e);
    }
    return true;
  }

  private Optional<RowKey> rowOf(@Nullable TableName from, byte[] record) {
    try {
      return step == null ? Optional.empty() : step.rowOf(from, record);
    } catch (TableStop | CorruptRecordException unreadable) {
      // It is dealt with when its turn comes.
      return Optional.empty();
    }
  }

  private void stop(TableStop stop, Optional<RowKey> before) {
    cause = stop;
    awaited = before.orElse(null);
    if (awaited == null) {
      onStop.accept(stop);
    }
  }

  private void goOn() {
    cause = null;
    awaited = null;
  }
}
