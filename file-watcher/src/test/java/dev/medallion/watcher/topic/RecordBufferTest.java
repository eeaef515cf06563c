package dev.medallion.watcher.topic;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.internal.MemoryBudget;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

class RecordBufferTest {
  @Test
  void keysAndHeadersFillItTooAndClearingGivesTheMemoryBack() {
    MemoryBudget budget = new MemoryBudget(1 << 20);
    RecordBuffer batch = new RecordBuffer(budget);
    while (!batch.isFull()) {
      ConsumerRecord<byte[], byte[]> record =
          new ConsumerRecord<>("t", 0, 0, new byte[64 << 10], new byte[1]);
      record.headers().add("trace", new byte[64 << 10]);
      batch.add(record);
    }

    assertThat(batch.records()).hasSize(8);
    batch.clear();
    assertThat(budget.used()).isZero();
  }
}
