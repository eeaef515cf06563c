package dev.medallion.runtime.kafka;

import static java.util.Objects.requireNonNull;

import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Looks at the last committed records of topics, without their schemas. For one thread. */
public final class TopicTails implements AutoCloseable {
  /** How many offsets are read at first, and by what factor that grows while nothing is found. */
  private static final int STRIDE = 16;

  /** Chooses among records. A transaction's marker takes the offset after its last record. */
  private interface Choice {
    boolean takes(ConsumerRecord<byte[], byte[]> record, boolean beforeMarker);
  }

  private final Cluster cluster;
  private @Nullable KafkaConsumer<byte[], byte[]> consumer;

  public TopicTails(Cluster cluster) {
    this.cluster = cluster;
  }

  /** Whether it has, or has had, a committed record. Offsets alone also count aborted ones. */
  public boolean hasHadRecords(String topic) {
    return reading(
        topic,
        () ->
            partitions(topic).stream()
                .anyMatch(
                    each -> start(each) > 0 || last(each, (record, any) -> true).isPresent()));
  }

  /**
   * For each partition, the last record that a service has written. That is one which starts as a
   * row does and ends a transaction, as a stray record from another program is unlikely to.
   */
  public List<byte[]> lastOwnRecords(String topic) {
    Choice own = (record, beforeMarker) -> beforeMarker && startsAsRow(record.value());
    return reading(
        topic, () -> partitions(topic).stream().flatMap(each -> last(each, own).stream()).toList());
  }

  /** The last value of a key. It waits for the transactions that are open to end. */
  public Optional<byte[]> lastValue(TopicPartition partition, byte[] key) {
    long end = requireNonNull(cluster.ends(List.of(partition)).get(partition));
    return reading(
        partition.topic(),
        () -> last(partition, end, (record, any) -> Arrays.equals(record.key(), key)));
  }

  @Override
  public void close() {
    if (consumer != null) {
      consumer.close();
    }
  }

  private Optional<byte[]> last(TopicPartition partition, Choice choice) {
    consumer().assign(List.of(partition));
    return last(
        partition,
        requireNonNull(consumer().endOffsets(List.of(partition)).get(partition)),
        choice);
  }

  private Optional<byte[]> last(TopicPartition partition, long end, Choice choice) {
    consumer().assign(List.of(partition));
    long start = start(partition);
    Optional<byte[]> found = Optional.empty();
    for (long length = STRIDE, from = end; found.isEmpty() && from > start; length *= STRIDE) {
      from = Math.max(start, end - length);
      found = lastBetween(partition, from, end, choice);
    }
    return found;
  }

  private Optional<byte[]> lastBetween(
      TopicPartition partition, long from, long end, Choice choice) {
    KafkaConsumer<byte[], byte[]> reader = consumer();
    Search search = new Search(choice);
    reader.seek(partition, from);
    TopicReader.readUpTo(reader, partition, end, search::offer);
    search.reach(reader.position(partition));
    return Optional.ofNullable(search.found);
  }

  private static final class Search {
    private final Choice choice;
    private @Nullable ConsumerRecord<byte[], byte[]> previous;
    private byte @Nullable [] found;

    Search(Choice choice) {
      this.choice = choice;
    }

    void offer(ConsumerRecord<byte[], byte[]> record) {
      reach(record.offset());
      previous = record;
    }

    void reach(long offset) {
      if (previous != null
          && previous.value() != null
          && choice.takes(previous, offset > previous.offset() + 1)) {
        found = previous.value();
      }
    }
  }

  private static boolean startsAsRow(byte[] value) {
    try {
      return AvroInput.schemaId(value) > 0 && new AvroInput().begin(value).scan() >= 0;
    } catch (CorruptRecordException foreign) {
      return false;
    }
  }

  private List<TopicPartition> partitions(String topic) {
    return consumer().partitionsFor(topic).stream()
        .map(each -> new TopicPartition(topic, each.partition()))
        .toList();
  }

  private long start(TopicPartition partition) {
    return requireNonNull(cluster.starts(List.of(partition)).get(partition));
  }

  private <T> T reading(String topic, Supplier<T> work) {
    try {
      return work.get();
    } catch (KafkaException e) {
      throw cluster.failure("read topic " + topic, e);
    }
  }

  private KafkaConsumer<byte[], byte[]> consumer() {
    if (consumer == null) {
      consumer = TopicReader.newConsumer(cluster);
    }
    return consumer;
  }
}
