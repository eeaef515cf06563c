package dev.medallion.watcher.ledger;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.internal.BulkProducer;
import dev.medallion.schemas.Causes;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.jspecify.annotations.Nullable;

/**
 * One source's producer. A transaction starts with the first record that is sent. For one thread.
 */
public final class Transactions implements AutoCloseable {
  private static final Duration TIME_TO_ABORT = Duration.ofSeconds(1);

  private final Deployment deployment;
  private final TableName table;
  private final Cluster cluster;
  private final String attempt;
  private final String ledger;

  /** Null while it is suspended. */
  private @Nullable KafkaProducer<byte[], byte[]> producer;

  private @Nullable Future<RecordMetadata> lastEntry;

  /** The offset after the source's last ledger entry, as of the last {@link #suspend}. */
  private long ledgerKnown;

  private boolean open;
  private boolean closed;
  private long began = System.nanoTime();
  private long bytes;

  /** Fences whoever published for this table before, and aborts what they left uncommitted. */
  public Transactions(Deployment deployment, TableName table) {
    this.deployment = deployment;
    this.table = table;
    this.cluster = deployment.cluster();
    this.attempt = "publish the rows of " + table;
    this.ledger = deployment.topics().ledger();
    try {
      producer = newProducer();
    } catch (KafkaException e) {
      throw cluster.failure(attempt, e);
    }
  }

  /**
   * Whether the broker has ended this producer, so that only a new one can go on: another took its
   * id, or its transaction timed out. Kafka 4.4 calls a commit after a timeout an invalid state.
   */
  public static boolean wasFenced(Throwable failure) {
    return Causes.include(failure, ProducerFencedException.class)
        || Causes.include(failure, InvalidProducerEpochException.class)
        || Causes.include(failure, InvalidPidMappingException.class)
        || Causes.include(failure, InvalidTxnStateException.class);
  }

  Future<RecordMetadata> send(ProducerRecord<byte[], byte[]> record) {
    try {
      if (!open) {
        producer().beginTransaction();
        open = true;
        began = System.nanoTime();
      }
      bytes += record.value() == null ? 0 : record.value().length;
      Future<RecordMetadata> sent = producer().send(record);
      if (record.topic().equals(ledger)) {
        lastEntry = sent;
      }
      // A send that fails later makes the commit fail. But one that timed out waiting for the
      // broker just returns a failed future, and each further row would wait as long again. So
      // check it now.
      if (sent.isDone()) {
        cluster.await(attempt, sent);
      }
      return sent;
    } catch (KafkaException | IllegalStateException e) {
      throw cluster.failure(attempt, e);
    }
  }

  /** Waits for the broker to take a record that has been sent, and gives its offset. */
  long offsetOf(Future<RecordMetadata> sent) {
    if (!sent.isDone()) {
      // A flush spares the wait for linger.ms. It has a thread of its own, because it takes no
      // timeout and would hide an outage for minutes. Closing the producer ends it.
      cluster.await(
          attempt,
          CompletableFuture.runAsync(producer()::flush, task -> new Thread(task, "flush").start()));
    }
    return cluster.await(attempt, sent).offset();
  }

  void commit() {
    try {
      producer().commitTransaction();
    } catch (KafkaException | IllegalStateException e) {
      throw cluster.failure(attempt, e);
    }
    open = false;
    bytes = 0;
  }

  boolean isOpen() {
    return open;
  }

  long bytes() {
    return bytes;
  }

  long ageNanos() {
    return open ? System.nanoTime() - began : 0;
  }

  /** How long ago the last transaction began. */
  public Duration unusedFor() {
    return Duration.ofNanos(System.nanoTime() - began);
  }

  /**
   * Does without a producer until the next record, unless a transaction is open. If nothing has
   * been written yet, the ledger must be read after this.
   */
  public void suspend() {
    if (producer != null && !open) {
      ledgerKnown = lastEntry == null ? LedgerTail.end(deployment) : offsetOf(lastEntry) + 1;
      close(producer);
      producer = null;
    }
  }

  /** Aborts an open transaction, which would else hold up every reader until it times out. */
  @Override
  public void close() {
    closed = true;
    if (producer != null) {
      close(producer);
    }
  }

  private KafkaProducer<byte[], byte[]> producer() {
    if (producer != null) {
      return producer;
    }
    if (closed) {
      throw new IllegalStateException("the producer has been closed");
    }
    try (LedgerTail tail = new LedgerTail(deployment, table, ledgerKnown)) {
      // First so that a newer watcher is left in peace, and then since only now none can write.
      tail.requireNoEntryBefore(LedgerTail.end(deployment));
      KafkaProducer<byte[], byte[]> resumed = newProducer();
      try {
        tail.requireNoEntryBefore(LedgerTail.end(deployment));
      } catch (RuntimeException e) {
        close(resumed);
        throw e;
      }
      producer = resumed;
      return resumed;
    }
  }

  private KafkaProducer<byte[], byte[]> newProducer() {
    String id = deployment.topics().raw(table, 1) + "-watcher";
    Map<String, Object> settings = cluster.producerSettings();
    settings.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, id);
    KafkaProducer<byte[], byte[]> made = new BulkProducer(settings);
    try {
      made.initTransactions();
      return made;
    } catch (KafkaException e) {
      close(made);
      throw e;
    }
  }

  private static void close(KafkaProducer<byte[], byte[]> producer) {
    boolean interrupted = Thread.interrupted();
    try {
      producer.close(TIME_TO_ABORT);
    } catch (KafkaException e) {
      // The next producer with this id ends whatever is left.
      producer.close(Duration.ZERO);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
