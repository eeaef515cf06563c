package dev.medallion.watcher.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.storage.internal.events.ObjectEvent;
import dev.medallion.watcher.origin.EventInbox.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;

class EventInboxTest {
  private long now;
  private final MemoryBudget budget = new MemoryBudget(1 << 20);
  private final EventInbox inbox = new EventInbox(() -> now, budget);
  private final List<String> released = new ArrayList<>();

  @Test
  void eventsThatComeTogetherAreTakenTogetherAndOnce() {
    add("b", 1);
    assertThat(after(400)).isEmpty();
    add("a", 1);
    add("b", 1);

    assertThat(after(400)).isEmpty();
    assertThat(after(100)).contains(new Task.Look(Set.of(event("a"), event("b"))));
    assertThat(after(60_000)).isEmpty();
  }

  @Test
  void steadyFlowIsTakenEveryThreeSeconds() {
    for (int i = 0; i < 9; i++) {
      add("a", 1);
      assertThat(after(300)).isEmpty();
    }
    add("a", 1);

    assertThat(after(300)).isPresent();
  }

  @Test
  void messageThatNeedsAListingIsKeptUntilThatHasHadItsTurn() {
    inbox.listed(Duration.ofSeconds(3));
    add("a", 1);
    after(500);
    inbox.leaveToListing();
    inbox.release();
    assertThat(released).isEmpty();

    assertThat(after(2_000)).isEmpty();
    assertThat(after(500)).contains(new Task.ListAll());
    add("later", 1);
    inbox.release();
    assertThat(released).containsExactly("a");
  }

  @Test
  void floodBecomesAListingAndThenEventsAreUsedAgain() {
    add("a", 1 << 20);
    add("b", 1);
    assertThat(after(0)).contains(new Task.ListAll());
    add("during the listing", 1);
    inbox.release();
    assertThat(released).containsExactly("b", "during the listing", "a");
    assertThat(budget.used()).isZero();
    assertThat(after(0)).contains(new Task.ListAll());

    add("c", 1);
    assertThat(after(500)).contains(new Task.Look(Set.of(event("c"))));
  }

  @Test
  void withoutItsQueueASourceListsAtTheUsualPaceAndOnceMoreAfterwards() {
    inbox.setQueueWorks(false);
    for (boolean works : List.of(false, false, true)) {
      inbox.listed(Duration.ofSeconds(3));
      if (works) {
        inbox.setQueueWorks(true);
      }
      assertThat(after(2_999)).isEmpty();
      assertThat(after(1)).contains(new Task.ListAll());
    }
    assertThat(after(60_000)).isEmpty();
  }

  private void add(String key, int bytes) {
    inbox.add(List.of(event(key)), bytes, () -> released.add(key));
  }

  private Optional<Task> after(long millis) {
    now += Duration.ofMillis(millis).toNanos();
    return inbox.take(Duration.ZERO);
  }

  private static ObjectEvent event(String key) {
    return new ObjectEvent("b", key, false);
  }
}
