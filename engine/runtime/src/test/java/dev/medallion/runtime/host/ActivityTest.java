package dev.medallion.runtime.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ActivityTest {
  private final Activity activity = new Activity();
  private final Object task = new Object();

  @Test
  void aCommitIsAskedForOnlyOnceTheInputHasRunDry() {
    AtomicInteger requests = new AtomicInteger();
    activity.uncommitted(task, requests::incrementAndGet);

    activity.polled(true, true);
    activity.record();
    activity.polled(false, false);
    assertThat(requests).hasValue(0);

    activity.polled(false, false);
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
}
