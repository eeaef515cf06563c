package dev.medallion.runtime.host;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.Meters;
import dev.medallion.runtime.kafka.internal.BulkProducer;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** The producer that a stream thread's tasks share. It reports and times their transactions. */
final class TableProducer extends BulkProducer {
  private final Activity activity;
  private final TableSetting table;

  /** Known from the first transaction on, since another thread makes the producer. */
  private @Nullable ThreadActivity thread;

  TableProducer(Map<String, Object> settings, Activity activity, TableSetting table) {
    super(settings);
    this.activity = activity;
    this.table = table;
  }

  /** Each task learns from its own callbacks where its records end. */
  @Override
  protected Object sender() {
    return requireNonNull(thread).sendingTask();
  }

  @Override
  public void beginTransaction() {
    thread = activity.ofThisThread();
    thread.transactionBegan();
    super.beginTransaction();
  }

  @Override
  public void sendOffsetsToTransaction(
      Map<TopicPartition, OffsetAndMetadata> offsets, ConsumerGroupMetadata group) {
    timed(() -> super.sendOffsetsToTransaction(offsets, group));
  }

  @Override
  public void commitTransaction() {
    timed(super::commitTransaction);
    activity.ofThisThread().transactionCommitted();
    table.meters().add(table.table(), Meters.STREAM_COMMITS, 1);
  }

  private void timed(Runnable partOfCommit) {
    long start = System.nanoTime();
    partOfCommit.run();
    table.meters().add(table.table(), Meters.STREAM_COMMIT_NANOS, System.nanoTime() - start);
  }
}
