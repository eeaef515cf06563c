package dev.medallion.silver;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The last step: writes to the table's topic and its change feed. A row is taken back with the very
 * record that added it, envelope included, with only its kind of change replaced.
 *
 * <p>An input's update comes as two records. The removal that the first one causes waits for the
 * second, so that it leaves here as an update if the row stays in the table, else as a delete.
 */
final class Output {
  private final StepContext context;
  private final TableName table;
  private final Audit.Tally out;
  private final @Nullable ChangeFeed feed;
  private final AvroInput reader = new AvroInput();
  private final AvroOutput writer = new AvroOutput();
  private byte @Nullable [] waitingKey;
  private byte @Nullable [] waiting;

  Output(Job job, OutputSchema schema) {
    context = job.context();
    table = job.table().name();
    out = job.tally(Counters.OUT);
    feed = job.table().changes() ? new ChangeFeed(job, schema) : null;
  }

  void add(Change cause, byte @Nullable [] key, byte[] record) {
    byte[] before = waiting;
    if (before != null && cause == Change.UPDATE_POSTIMAGE && Arrays.equals(key, waitingKey)) {
      waiting = null;
      update(key, before, record);
    } else {
      settle();
      emit(Change.INSERT, key, record);
    }
  }

  void remove(Change cause, byte @Nullable [] key, byte[] record) {
    settle();
    if (cause == Change.UPDATE_PREIMAGE) {
      waitingKey = key;
      waiting = record;
    } else {
      emit(Change.DELETE, key, record);
    }
  }

  /** Replaces a row, where null is none, and says how many more rows the table has for it. */
  int change(Change cause, byte[] key, byte @Nullable [] before, byte @Nullable [] after) {
    if (before != null && after != null) {
      settle();
      update(key, before, after);
    } else if (before != null) {
      remove(cause, key, before);
      return -1;
    } else if (after != null) {
      add(cause, key, after);
      return 1;
    }
    return 0;
  }

  /** No row is coming in place of the one that waits. */
  void settle() {
    byte[] record = waiting;
    if (record != null) {
      waiting = null;
      emit(Change.DELETE, waitingKey, record);
    }
  }

  void flush() {
    settle();
    if (feed != null) {
      feed.flush();
    }
  }

  private void update(byte @Nullable [] key, byte[] before, byte[] after) {
    emit(Change.UPDATE_PREIMAGE, key, before);
    emit(Change.UPDATE_POSTIMAGE, key, after);
  }

  private void emit(Change change, byte @Nullable [] key, byte[] inserted) {
    context.emit(table, key, change == Change.INSERT ? inserted : as(change, inserted));
    out.add(change.sign());
    if (feed != null) {
      feed.append(change, key, inserted);
    }
  }

  private byte[] as(Change change, byte[] record) {
    writer.begin(AvroInput.schemaId(record), reader.begin(record).as(change));
    writer.copy(record, reader.position(), record.length - reader.position());
    return writer.toByteArray();
  }
}
