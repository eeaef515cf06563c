package dev.medallion.runtime.kafka.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TopicWatchTest {
  private static final TopicPartition A = new TopicPartition("a", 0);
  private static final TopicPartition B = new TopicPartition("b", 0);

  private final Map<TopicPartition, Long> starts = new ConcurrentHashMap<>();
  private final Map<TopicPartition, Long> ends = new ConcurrentHashMap<>();
  private final Map<TopicPartition, Long> abortedUpTo = new ConcurrentHashMap<>();
  private final BlockingQueue<String> woken = new LinkedBlockingQueue<>();
  private final TopicWatch topics =
      new TopicWatch(settings -> new LogReader(), settings -> new LogReader());
  private final Queue<Runnable> failures = new ConcurrentLinkedQueue<>();

  @AfterEach
  void close() {
    topics.close();
  }

  @Test
  void recordWakesOnlyThoseWhoHaveNotReadIt() throws Exception {
    ends.put(A, 5L);
    watch("ahead", Map.of(A, 5L, B, 0L));
    watch("behind", Map.of(A, 4L));
    assertThat(next()).isEqualTo("behind");

    watch("far behind", Map.of(A, 1L));
    assertThat(next()).isEqualTo("far behind");

    ends.put(B, 1L);
    assertThat(next()).isEqualTo("ahead");
  }

  @Test
  void watchThatHasFiredOrIsCancelledStaysSilent() throws Exception {
    watch("cancelled", Map.of(A, 0L)).cancel();
    watch("first", Map.of(A, 0L, B, 0L));
    ends.putAll(Map.of(A, 1L, B, 1L));
    assertThat(next()).isEqualTo("first");

    watch("second", Map.of(B, 0L));
    assertThat(next()).isEqualTo("second");
    assertThat(woken).isEmpty();
  }

  @Test
  void positionThatRetentionHasOvertakenWakesItsReader() throws Exception {
    starts.put(A, 7L);
    watch("sound", Map.of(A, 7L));
    watch("overtaken", Map.of(A, 3L));
    assertThat(next()).isEqualTo("overtaken");
    assertThat(woken).isEmpty();
  }

  @Test
  void failureToReadWakesTheReaders() throws Exception {
    failures.add(
        () -> {
          throw new KafkaException("refused");
        });
    watch("reader", Map.of(A, 0L));
    assertThat(next()).isEqualTo("reader");
  }

  @Test
  void watchGoesOnAfterItHasRunOutOfMemory() throws Exception {
    failures.add(
        () -> {
          throw new OutOfMemoryError("a large batch");
        });
    watch("first", Map.of(A, 0L));
    assertThat(next()).isEqualTo("first");

    watch("second", Map.of(A, 0L));
    ends.put(A, 1L);
    assertThat(next()).isEqualTo("second");
  }

  @Test
  void abortedRecordsWakeThoseWhoHaveNotPassedThem() throws Exception {
    watch("past them", Map.of(A, 3L));
    watch("before them", Map.of(A, 0L));
    abortedUpTo.put(A, 3L);
    assertThat(next()).isEqualTo("before them");
    assertThat(woken).isEmpty();

    ends.put(A, 4L);
    assertThat(next()).isEqualTo("past them");
  }

  private TopicWatch.Watch watch(String name, Map<TopicPartition, Long> positions) {
    return topics.watch(positions, () -> woken.add(name));
  }

  private String next() throws InterruptedException {
    return woken.poll(30, TimeUnit.SECONDS);
  }

  /** Each partition has a record at every offset from its start to its end, unless aborted. */
  private final class LogReader extends MockConsumer<byte[], byte[]> {
    LogReader() {
      super("none");
    }

    @Override
    public synchronized ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
      Optional.ofNullable(failures.poll()).ifPresent(Runnable::run);
      for (TopicPartition partition : assignment()) {
        long at = position(partition);
        if (at < starts.getOrDefault(partition, 0L)) {
          throw new OffsetOutOfRangeException(Map.of(partition, at));
        }
        long aborted = abortedUpTo.getOrDefault(partition, 0L);
        if (at < aborted) {
          seek(partition, aborted);
          return new ConsumerRecords<>(Map.of(), Map.of(partition, new OffsetAndMetadata(aborted)));
        }
        if (at < ends.getOrDefault(partition, 0L)) {
          seek(partition, at + 1);
          var record = new ConsumerRecord<>(partition.topic(), 0, at, new byte[0], new byte[0]);
          return new ConsumerRecords<>(Map.of(partition, List.of(record)), Map.of());
        }
      }
      LockSupport.parkNanos(Duration.ofMillis(1).toNanos());
      return ConsumerRecords.empty();
    }
  }
}
