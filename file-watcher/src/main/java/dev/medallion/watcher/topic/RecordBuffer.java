package dev.medallion.watcher.topic;

import dev.medallion.runtime.internal.MemoryBudget;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;

/** The records that are read and not yet published. For one thread. */
final class RecordBuffer {
  private static final long CEILING = 24 << 20;

  /** The objects around a record's bytes, and around each header's. */
  private static final int RECORD_OVERHEAD = 250;

  private static final int HEADER_OVERHEAD = 100;

  private final List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
  private final MemoryBudget.Allowance memory;
  private long valueBytes;

  RecordBuffer(MemoryBudget budget) {
    this.memory = budget.allow(CEILING);
  }

  void add(ConsumerRecord<byte[], byte[]> record) {
    records.add(record);
    long value = record.value() == null ? 0 : record.value().length;
    valueBytes += value;
    // A JSON value is copied as it is unwrapped.
    long bytes = RECORD_OVERHEAD + 2 * value + (record.key() == null ? 0 : record.key().length);
    for (Header header : record.headers()) {
      bytes += HEADER_OVERHEAD + header.key().length();
      bytes += header.value() == null ? 0 : header.value().length;
    }
    memory.add(bytes);
  }

  boolean isFull() {
    return memory.isFull();
  }

  List<ConsumerRecord<byte[], byte[]>> records() {
    return records;
  }

  long valueBytes() {
    return valueBytes;
  }

  void clear() {
    records.clear();
    memory.clear();
    valueBytes = 0;
  }
}
