package dev.medallion.runtime.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ActivityTest {
  private final Activity activity = new Activity();
  private final ThreadActivity thread = activity.ofThisThread();
  private final Object task = new Object();

  @Test
  void aCommitIsAskedForOnlyOnceTheInputHasRunDry() {
    AtomicInteger requests = new AtomicInteger();
    thread.uncommitted(task, requests::incrementAndGet);

    thread.polled(true, true);
    thread.processed(1);
    thread.polled(false, false);
    assertThat(requests).hasValue(0);

    thread.polled(false, false);
    assertThat(requests).hasValue(1);
  }

  @Test
  void aTableIsReadyOnceEveryTaskHasCommittedItsStart() {
    activity.running(true);
    activity.starting(task);
    assertThat(activity.isReady()).isFalse();

    activity.settled(task);

    assertThat(activity.isReady()).isTrue();
    assertThat(activity.hasWorkInHand()).isFalse();
  }

  @Test
  void aThreadThatRunsDryCommitsOnlyItsOwnTasks() {
    AtomicInteger requests = new AtomicInteger();
    ThreadActivity other =
        CompletableFuture.supplyAsync(activity::ofThisThread, job -> new Thread(job).start())
            .join();
    activity.running(true);
    other.uncommitted(task, requests::incrementAndGet);

    thread.polled(false, false);

    assertThat(requests).hasValue(0);
    assertThat(thread.hasWorkInHand()).isFalse();
    assertThat(activity.hasWorkInHand()).isTrue();
    assertThat(activity.isIdle()).isFalse();
  }

  @Test
  void onlyMuchInputInOneGoIsABacklog() {
    AtomicInteger backlogs = new AtomicInteger();
    activity.onBacklog(backlogs::incrementAndGet);
    for (int burst = 0; burst < 3; burst++) {
      thread.processed(ThreadActivity.BACKLOG_BYTES / 2);
      thread.polled(false, false);
      thread.polled(false, false);
    }
    assertThat(backlogs).hasValue(0);

    thread.processed(ThreadActivity.BACKLOG_BYTES);
    thread.polled(true, true);
    assertThat(backlogs).hasValue(1);
  }

  @Test
  void aTableIsNotIdleWhileTasksAreBetweenTwoThreads() {
    activity.running(true);
    thread.tasksRevoked();
    thread.rebalanceEnded();
    assertThat(activity.isIdle()).isFalse();

    thread.rebalanceEnded();
    assertThat(activity.isIdle()).isTrue();
  }
}
