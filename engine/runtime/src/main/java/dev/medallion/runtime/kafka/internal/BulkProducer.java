package dev.medallion.runtime.kafka.internal;

import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.clients.producer.internals.ProducerBatch;
import org.apache.kafka.clients.producer.internals.RecordAccumulator;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A transactional producer for many small records, which one thread sends. Only the first record of
 * a batch takes Kafka's whole path, which checks the topic and the transaction and makes the batch.
 * The others are appended to that batch directly. The broker gets the same bytes.
 *
 * <p>Their callbacks are not kept, since those hold each record on the heap until the broker has
 * it. A callback is called for the first record of each batch, which shows a failure. And at a
 * flush or commit it is called for each {@link #sender}'s last record in each partition, which
 * shows the offset. Any record that fails also fails the commit.
 */
public class BulkProducer extends KafkaProducer<byte[], byte[]> {
  private static final Logger LOG = LoggerFactory.getLogger(BulkProducer.class);

  private record Route(Object sender, TopicPartition partition) {}

  /** What one sender has sent to one partition in this transaction. */
  private static final class Destination {
    final Object sender;
    final TopicPartition partition;

    /**
     * Kafka's queue of the partition's unsent batches, and their lock. Null before the first
     * record.
     */
    @Nullable Deque<ProducerBatch> batches;

    /** Stands in for the time of each append, which saves reading the clock for each record. */
    long batchOpenedMillis;

    /** The last record's future. Null if it took Kafka's whole path, which calls back by itself. */
    @Nullable Future<RecordMetadata> lastSent;

    @Nullable Callback lastCallback;

    Destination(Route route) {
      this.sender = route.sender();
      this.partition = route.partition();
    }
  }

  /** Null if every record must take the whole path. */
  private final @Nullable RecordAccumulator unsent;

  private final Map<Route, Destination> destinations = new ConcurrentHashMap<>();
  private @Nullable Destination lastUsed;

  @SuppressWarnings("this-escape") // It reads a field that Kafka's constructor has set.
  public BulkProducer(Map<String, Object> settings) {
    super(settings, new ByteArraySerializer(), new ByteArraySerializer());
    // An interceptor must see each record.
    boolean mayAppend =
        settings.containsKey(ProducerConfig.TRANSACTIONAL_ID_CONFIG)
            && !settings.containsKey(ProducerConfig.INTERCEPTOR_CLASSES_CONFIG);
    unsent = mayAppend ? accumulatorOf(this) : null;
  }

  @Override
  public Future<RecordMetadata> send(
      ProducerRecord<byte[], byte[]> record, @Nullable Callback callback) {
    if (unsent == null || record.partition() == null) {
      return super.send(record, callback);
    }
    Destination to = destination(record.topic(), record.partition());
    Future<RecordMetadata> appended = appendToOpenBatch(to, record);
    to.lastSent = appended;
    to.lastCallback = callback;
    if (appended != null) {
      return appended;
    }
    Future<RecordMetadata> sent = super.send(record, callback);
    to.batches = unsent.getDeque(to.partition);
    to.batchOpenedMillis = System.currentTimeMillis();
    return sent;
  }

  @Override
  public void flush() {
    super.flush();
    callBackLastRecords();
  }

  @Override
  public void commitTransaction() {
    super.commitTransaction();
    callBackLastRecords();
    forgetDestinations();
  }

  @Override
  public void abortTransaction() {
    forgetDestinations();
    super.abortTransaction();
  }

  /** Whose record is being sent, if several take turns with this producer. */
  protected Object sender() {
    return this;
  }

  private void forgetDestinations() {
    destinations.clear();
    lastUsed = null;
  }

  private Destination destination(String topic, int partition) {
    Object sender = sender();
    Destination last = lastUsed;
    if (last == null
        || !last.sender.equals(sender)
        || last.partition.partition() != partition
        || !last.partition.topic().equals(topic)) {
      Route route = new Route(sender, new TopicPartition(topic, partition));
      last = destinations.computeIfAbsent(route, Destination::new);
      lastUsed = last;
    }
    return last;
  }

  /**
   * Null if no batch has room. One that is still open belongs to the current transaction, because a
   * commit sends them all and an abort drops them.
   */
  private static @Nullable Future<RecordMetadata> appendToOpenBatch(
      Destination to, ProducerRecord<byte[], byte[]> record) {
    Deque<ProducerBatch> batches = to.batches;
    if (batches == null || record.timestamp() == null) {
      return null;
    }
    synchronized (batches) {
      ProducerBatch open = batches.peekLast();
      return open == null
          ? null
          : open.tryAppend(
              record.timestamp(),
              record.key(),
              record.value(),
              record.headers().toArray(),
              null,
              to.batchOpenedMillis);
    }
  }

  private void callBackLastRecords() {
    for (Destination each : destinations.values()) {
      Future<RecordMetadata> sent = each.lastSent;
      Callback callback = each.lastCallback;
      if (sent == null || callback == null) {
        continue;
      }
      each.lastCallback = null;
      try {
        callback.onCompletion(sent.get(), null);
      } catch (ExecutionException e) {
        callback.onCompletion(
            new RecordMetadata(each.partition, -1, -1, -1, -1, -1),
            e.getCause() instanceof Exception cause ? cause : e);
      } catch (InterruptedException e) {
        throw new InterruptException(e);
      }
    }
  }

  private static @Nullable RecordAccumulator accumulatorOf(KafkaProducer<byte[], byte[]> producer) {
    try {
      Object found = PrivateFields.read(producer, "accumulator");
      // A subclass, which a user's setting can choose, has its own rules for a batch's room.
      return found.getClass() == RecordAccumulator.class ? (RecordAccumulator) found : null;
    } catch (ReflectiveOperationException | RuntimeException e) {
      LOG.debug("Each record will take the producer's whole path, which is slower", e);
      return null;
    }
  }
}
