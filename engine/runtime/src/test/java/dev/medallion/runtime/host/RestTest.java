package dev.medallion.runtime.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.junit.jupiter.api.Test;

class RestTest {
  private static final Duration ASKED = Duration.ofMillis(250);
  private static final Duration HOUR = Duration.ofHours(1);

  private final List<Duration> polls = new ArrayList<>();
  private final List<String> events = new ArrayList<>();
  private final Rest rest = new Rest(this::poll, () -> wakeupPending = true);
  private boolean wakeupPending;
  private Runnable duringPoll = () -> {};
  private Runnable asPollReturns = () -> {};

  private ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    polls.add(timeout);
    duringPoll.run();
    if (wakeupPending) {
      wakeupPending = false;
      events.add("woken");
      throw new WakeupException();
    }
    asPollReturns.run();
    return ConsumerRecords.empty();
  }

  @Test
  void restGrowsWithTheIdleTimeUpToALimit() {
    List.of(Duration.ZERO, Duration.ofSeconds(3), HOUR).forEach(idle -> rest.take(ASKED, idle));

    assertThat(polls).containsExactly(ASKED, Duration.ofMillis(1500), Duration.ofSeconds(10));
  }

  @Test
  void closingEndsARestAndAllowsNoOther() {
    duringPoll = rest::forbid;

    rest.take(ASKED, HOUR);
    rest.take(ASKED, HOUR);

    assertThat(events).containsExactly("woken");
    assertThat(polls).containsExactly(Duration.ofSeconds(10), ASKED);
  }

  @Test
  void wakeupThatComesTooLateIsNotLeftForStreams() {
    asPollReturns = rest::forbid;

    rest.take(ASKED, HOUR);

    assertThat(events).containsExactly("woken");
    assertThat(wakeupPending).isFalse();
  }

  @Test
  void rebalanceEndsARestOnceStreamsHasItsPartitions() {
    ConsumerRebalanceListener listener =
        rest.endingAfter(
            new ConsumerRebalanceListener() {
              @Override
              public void onPartitionsRevoked(Collection<TopicPartition> partitions) {}

              @Override
              public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
                events.add(wakeupPending ? "assigned too late" : "assigned");
              }
            });
    duringPoll = () -> listener.onPartitionsAssigned(List.of());

    rest.take(ASKED, HOUR);
    listener.onPartitionsAssigned(List.of());

    assertThat(events).containsExactly("assigned", "woken", "assigned");
    assertThat(wakeupPending).isFalse();
  }

  @Test
  void reportThatComesJustBeforeAPollIsNotSleptThrough() {
    rest.wake();

    rest.take(ASKED, HOUR);
    rest.take(ASKED, HOUR);

    assertThat(polls).containsExactly(Duration.ZERO, Duration.ofSeconds(10));
    assertThat(events).isEmpty();
  }

  @Test
  void reportEndsEvenAShortPoll() {
    duringPoll = rest::wake;

    rest.take(ASKED, Duration.ZERO);

    assertThat(events).containsExactly("woken");
  }
}
