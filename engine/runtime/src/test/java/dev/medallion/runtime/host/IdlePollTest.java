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

class IdlePollTest {
  private static final Duration ASKED = Duration.ofMillis(250);
  private static final Duration HOUR = Duration.ofHours(1);

  private final List<Duration> polls = new ArrayList<>();
  private final List<String> events = new ArrayList<>();
  private final IdlePoll idlePoll = new IdlePoll(this::poll, () -> wakeupPending = true);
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
  void waitGrowsWithTheIdleTimeUpToALimit() {
    List.of(Duration.ZERO, Duration.ofSeconds(3), HOUR).forEach(idle -> idlePoll.poll(ASKED, idle));

    assertThat(polls).containsExactly(ASKED, Duration.ofMillis(1500), Duration.ofSeconds(10));
  }

  @Test
  void closingEndsAWaitAndAllowsNoOther() {
    duringPoll = idlePoll::forbid;

    idlePoll.poll(ASKED, HOUR);
    idlePoll.poll(ASKED, HOUR);

    assertThat(events).containsExactly("woken");
    assertThat(polls).containsExactly(Duration.ofSeconds(10), ASKED);
  }

  @Test
  void wakeupThatComesTooLateIsNotLeftForStreams() {
    asPollReturns = idlePoll::forbid;

    idlePoll.poll(ASKED, HOUR);

    assertThat(events).containsExactly("woken");
    assertThat(wakeupPending).isFalse();
  }

  @Test
  void rebalanceEndsAWaitOnceStreamsHasItsPartitions() {
    ConsumerRebalanceListener listener =
        idlePoll.endingAfter(
            new ConsumerRebalanceListener() {
              @Override
              public void onPartitionsRevoked(Collection<TopicPartition> partitions) {}

              @Override
              public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
                events.add(wakeupPending ? "assigned too late" : "assigned");
              }
            });
    duringPoll = () -> listener.onPartitionsAssigned(List.of());

    idlePoll.poll(ASKED, HOUR);
    listener.onPartitionsAssigned(List.of());

    assertThat(events).containsExactly("assigned", "woken", "assigned");
    assertThat(wakeupPending).isFalse();
  }

  @Test
  void reportThatComesJustBeforeAPollIsNotSleptThrough() {
    idlePoll.wake();

    idlePoll.poll(ASKED, HOUR);
    idlePoll.poll(ASKED, HOUR);

    assertThat(polls).containsExactly(Duration.ZERO, Duration.ofSeconds(10));
    assertThat(events).isEmpty();
  }

  @Test
  void reportEndsEvenAShortPoll() {
    duringPoll = idlePoll::wake;

    idlePoll.poll(ASKED, Duration.ZERO);

    assertThat(events).containsExactly("woken");
  }
}
