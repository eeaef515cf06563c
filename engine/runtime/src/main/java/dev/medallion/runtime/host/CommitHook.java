package dev.medallion.runtime.host;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.apache.kafka.streams.processor.internals.RecordCollector;
import org.apache.kafka.streams.state.internals.CacheFlushListener;
import org.apache.kafka.streams.state.internals.CachedStateStore;
import org.jspecify.annotations.Nullable;

/**
 * Lets a task act just before each commit, inside the transaction. Kafka Streams offers that only
 * to its own record caches, so this is a store that holds nothing and poses as one. Every use of
 * Streams' internal classes is in this file: check it when Kafka is upgraded.
 */
final class CommitHook implements StateStore, CachedStateStore<byte[], byte[]> {
  private static final ByteArraySerializer BYTES = new ByteArraySerializer();

  private final String name;
  private @Nullable InternalProcessorContext<Void, Void> context;
  private Runnable beforeCommit = () -> {};

  CommitHook(String name) {
    this.name = name;
  }

  void beforeCommit(Runnable action) {
    beforeCommit = action;
  }

  /** Sends in the task's transaction. Unlike forwarding, it works during a commit too. */
  void send(
      String topic, int partition, byte @Nullable [] key, byte @Nullable [] value, long timestamp) {
    collector().send(topic, key, value, null, partition, timestamp, BYTES, BYTES, name, context);
  }

  /** Returns when the broker has all that was sent. */
  void awaitSent() {
    collector().flush();
  }

  /**
   * The offset of this task's last record in each partition that it has sent to. It is up to date
   * only just after {@link #awaitSent}.
   */
  Map<TopicPartition, Long> lastOffsets() {
    return collector().offsets();
  }

  @Override
  @SuppressWarnings("unchecked") // The context forwards nothing, so its types do not matter.
  public void init(StateStoreContext storeContext, StateStore root) {
    context = (InternalProcessorContext<Void, Void>) storeContext;
    storeContext.register(root, (key, value) -> {});
  }

  @Override
  public void flushCache() {
    InternalProcessorContext<Void, Void> task = requireNonNull(context);
    ProcessorRecordContext previous = task.recordContext();
    // A store takes the time of its changelog records from here.
    task.setRecordContext(
        new ProcessorRecordContext(task.currentSystemTimeMs(), -1, -1, null, new RecordHeaders()));
    try {
      beforeCommit.run();
    } finally {
      task.setRecordContext(previous);
    }
  }

  @Override
  public void clearCache() {}

  @Override
  public boolean setFlushListener(CacheFlushListener<byte[], byte[]> listener, boolean oldValues) {
    return false;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void close() {
    context = null;
  }

  @Override
  public boolean persistent() {
    return false;
  }

  @Override
  public boolean isOpen() {
    return context != null;
  }

  private RecordCollector collector() {
    return ((RecordCollector.Supplier) requireNonNull(context)).recordCollector();
  }
}
