package dev.medallion.runtime.host;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A step that no record can crash. Kafka Streams cannot commit up to the middle of a batch, so a
 * step that must stop before a record holds it, and all after it, in the state. They are tried
 * again, in order, the next time that the table starts.
 */
final class GuardedStep {
  private static final byte[] FIRST = {};
  private static final byte[] PAST_LAST = {(byte) 0xFF};

  private final Supplier<Step> factory;
  private final State held;
  private final Audit audit;
  private final Consumer<String> onStop;
  private @Nullable Step step;
  private boolean stopped;
  private long nextHeld;

  GuardedStep(Supplier<Step> factory, State held, Audit audit, Consumer<String> onStop) {
    this.factory = factory;
    this.held = held;
    this.audit = audit;
    this.onStop = onStop;
  }

  void start() {
    held.scanBackward(
        FIRST,
        PAST_LAST,
        (key, value) -> {
          nextHeld = ByteBuffer.wrap(key).getLong() + 1;
          return false;
        });
    try {
      step = factory.get();
      step.start();
    } catch (TableStop stop) {
      stop(stop);
    }
    held.scan(FIRST, PAST_LAST, this::retry);
  }

  /** Passes on a table's record, or a message when {@code from} is null. */
  void offer(@Nullable TableName from, byte[] record) {
    if (!attempt(from, record)) {
      AvroOutput entry = new AvroOutput();
      entry.writeString(from == null ? "" : from.toString());
      entry.writeBytes(record);
      held.put(ByteBuffer.allocate(Long.BYTES).putLong(nextHeld++).array(), entry.toByteArray());
      audit.tally(Counters.HELD).add(1);
    }
  }

  void scansEnded(WholeScans scans) {
    try {
      requireNonNull(step).scansEnded(scans);
    } catch (TableStop stop) {
      stop(stop);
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

  private boolean retry(byte[] key, byte[] value) {
    AvroInput entry = new AvroInput();
    entry.reset(value, 0);
    if (!attempt(TableName.parse(entry.readString()).orElse(null), entry.readBytes())) {
      return false;
    }
    held.delete(key);
    audit.tally(Counters.HELD).add(-1);
    return true;
  }

  private boolean attempt(@Nullable TableName from, byte[] record) {
    if (stopped || step == null) {
      return false;
    }
    try {
      if (from == null) {
        step.receive(record);
      } else {
        step.accept(from, record);
      }
    } catch (TableStop stop) {
      stop(stop);
      return false;
    } catch (CorruptRecordException e) {
      String where = from == null ? "between its stages" : "from " + from;
      audit.tally(Counters.IN).add(1);
      audit.quarantine(
          Change.INSERT,
          Quarantined.corrupt(record, "A record %s: %s.".formatted(where, e.getMessage())));
    }
    return true;
  }

  private void stop(TableStop stop) {
    stopped = true;
    onStop.accept(requireNonNull(stop.getMessage()));
  }
}
