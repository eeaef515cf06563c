package dev.medallion.runtime.host;

import dev.medallion.runtime.kafka.LongFetch;
import dev.medallion.runtime.kafka.internal.BoundedConsumer;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;

/** Reads a table's inputs: it polls briefly while there is work to commit, and at length after. */
final class TableConsumer extends BoundedConsumer {
  private static final Duration BRIEF_POLL = Duration.ofMillis(5);

  /** While a task is restored, Streams spins for up to a millisecond after each poll. */
  private static final Duration POLL_WHILE_RESTORING = Duration.ofMillis(20);

  private static final Duration BRIEF_FETCH = Duration.ofMillis(500);

  /**
   * A close uses up all the time that it is given, waiting for the fetch under way. So it gets
   * little: the request to leave the group is sent at once, and needs no answer.
   */
  private static final Duration CLOSING = Duration.ofMillis(30);

  private final Activity activity;
  private final boolean mostlyIdle;
  private final IdlePoll idlePoll = new IdlePoll(super::poll, super::wakeup);
  private final Optional<Duration> longFetch;
  private final Optional<FetchWait> fetchWait;

  /** Unless it is {@code mostlyIdle}, it never waits longer than it is asked to. */
  TableConsumer(Map<String, Object> settings, Activity activity, boolean mostlyIdle) {
    super(settings);
    this.activity = activity;
    this.mostlyIdle = mostlyIdle;
    this.longFetch = mostlyIdle ? LongFetch.waitFor(settings) : Optional.empty();
    this.fetchWait = longFetch.isPresent() ? FetchWait.of(this) : Optional.empty();
  }

  @Override
  public void subscribe(Collection<String> topics, ConsumerRebalanceListener listener) {
    ThreadActivity thread = activity.ofThisThread();
    thread.onReport(idlePoll::wake);
    super.subscribe(topics, new RebalanceWatch(idlePoll.endingAfter(listener), thread));
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    ThreadActivity thread = activity.ofThisThread();
    // The next fetch waits for this one. So only one that asks for every input may be long: it ends
    // with the first record of any.
    boolean asksForAll = activity.isReady() && paused().isEmpty();
    // A task that moved here from another thread would have to wait it out.
    boolean mayBeLong = asksForAll && !activity.hasSeveralThreads();
    fetchWait.ifPresent(wait -> wait.set(mayBeLong ? longFetch.orElseThrow() : BRIEF_FETCH));
    ConsumerRecords<byte[], byte[]> records;
    if (thread.hasWorkInHand()) {
      Duration brief = isRestoring() ? POLL_WHILE_RESTORING : BRIEF_POLL;
      records = super.poll(timeout.compareTo(brief) > 0 ? brief : timeout);
    } else if (asksForAll) {
      records = pollWhileIdle(timeout, thread);
    } else {
      records = super.poll(timeout);
    }
    thread.polled(!records.isEmpty() || isBehind(), !records.nextOffsets().isEmpty());
    return Bundle.pack(records);
  }

  /** From any thread, so that Streams sees at once that it is to close. */
  void stopWaiting() {
    idlePoll.forbid();
  }

  @Override
  public void close(CloseOptions options) {
    super.close(options.withTimeout(CLOSING));
  }

  /** On a busy machine a brief poll often ends before the fetch that has the next records. */
  private boolean isBehind() {
    Set<TopicPartition> paused = paused();
    return assignment().stream()
        .anyMatch(input -> !paused.contains(input) && currentLag(input).orElse(0) > 0);
  }

  private boolean isRestoring() {
    return !activity.isReady() && !paused().isEmpty() && paused().equals(assignment());
  }

  /** Waits for records, or for a report that lets a task end a scan without any. */
  private ConsumerRecords<byte[], byte[]> pollWhileIdle(Duration timeout, ThreadActivity thread) {
    Set<TopicPartition> toWake = thread.inputsToWake();
    toWake.retainAll(assignment());
    if (!toWake.isEmpty()) {
      return Bundle.emptyPoll(toWake, this::position);
    }
    return timeout.isZero()
        ? super.poll(timeout)
        : idlePoll.poll(timeout, mostlyIdle ? thread.idleTime() : Duration.ZERO);
  }

  private record RebalanceWatch(ConsumerRebalanceListener next, ThreadActivity thread)
      implements ConsumerRebalanceListener {
    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
      if (!partitions.isEmpty()) {
        thread.tasksRevoked();
      }
      next.onPartitionsRevoked(partitions);
    }

    @Override
    public void onPartitionsLost(Collection<TopicPartition> partitions) {
      next.onPartitionsLost(partitions);
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
      next.onPartitionsAssigned(partitions);
      thread.rebalanceEnded();
    }
  }
}
