package dev.medallion.runtime.kafka.internal;

import dev.medallion.runtime.internal.MemoryBudget;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;

/**
 * A consumer whose polls are bounded by the records' real size. Kafka bounds a fetch by compressed
 * bytes and a poll by count, and 2 MB of repetitive text can unpack to gigabytes.
 */
public class BoundedConsumer extends KafkaConsumer<byte[], byte[]> {
  /** A poll ends with the record that takes it past this. */
  public static final long POLL_BYTES = 4 << 20;

  private final PollLimit limit;

  public BoundedConsumer(Map<String, Object> settings) {
    this(settings, new PollLimit(MemoryBudget.PROCESS.allow(POLL_BYTES)));
  }

  private BoundedConsumer(Map<String, Object> settings, PollLimit limit) {
    super(settings, limit.keys(), limit.values());
    this.limit = limit;
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    limit.reset();
    return super.poll(timeout);
  }

  @Override
  public void close() {
    limit.reset();
    super.close();
  }

  @Override
  public void close(CloseOptions options) {
    limit.reset();
    super.close(options);
  }
}
