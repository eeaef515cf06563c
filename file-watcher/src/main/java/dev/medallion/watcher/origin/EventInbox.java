package dev.medallion.watcher.origin;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.storage.internal.events.ObjectEvent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * The events that wait for one source, and when it should look at them or list. The queue's thread
 * adds, and the source's takes. Times are nanoseconds.
 */
final class EventInbox {
  /** Files that land together should load as one scan, in order, however their events are mixed. */
  private static final long QUIET = Duration.ofMillis(500).toNanos();

  private static final long LONGEST_GATHERING = Duration.ofSeconds(3).toNanos();

  /**
   * Some thousands of messages. A listing is then likely to take fewer requests than they would.
   */
  private static final long MOST_BYTES = 4 << 20;

  private static final int OVERHEAD_BYTES = 200;

  /** What the source should do now. */
  sealed interface Task {
    record Look(Set<ObjectEvent> events) implements Task {}

    record ListAll() implements Task {}
  }

  private final LongSupplier clock;
  private final MemoryBudget.Allowance memory;
  private final Set<ObjectEvent> events = new HashSet<>();

  /** For each message, what to run once the source no longer needs it. */
  private final List<Runnable> waiting = new ArrayList<>();

  private final List<Runnable> taken = new ArrayList<>();
  private long waitingBytes;
  private long firstEvent;
  private long lastEvent;
  private boolean queueWorks = true;
  private boolean listingWanted;
  private boolean takenAwaitListing;
  private long listingAllowed;
  private CompletableFuture<Void> next = new CompletableFuture<>();
  private OptionalLong nextCompletesAt = OptionalLong.empty();

  EventInbox(LongSupplier clock, MemoryBudget budget) {
    this.clock = clock;
    this.memory = budget.allow(MOST_BYTES);
    this.listingAllowed = clock.getAsLong();
  }

  /** Takes the events of one message, which holds so many bytes until {@code release} is run. */
  synchronized void add(List<ObjectEvent> more, int messageBytes, Runnable release) {
    if (memory.isFull()) {
      // The listing finds whatever this message and all later ones would tell.
      wantListing();
      release.run();
      return;
    }
    lastEvent = clock.getAsLong();
    firstEvent = events.isEmpty() ? lastEvent : firstEvent;
    events.addAll(more);
    waiting.add(release);
    long bytes =
        messageBytes
            + more.stream().mapToLong(event -> OVERHEAD_BYTES + 2L * event.key().length()).sum();
    waitingBytes += bytes;
    memory.add(bytes);
    wake();
  }

  /** For events that have been taken, and that only a listing can settle. */
  synchronized void leaveToListing() {
    takenAwaitListing = true;
    wantListing();
  }

  /** Asks for one listing, as soon as the source has had its rest. */
  synchronized void wantListing() {
    listingWanted = true;
    wake();
  }

  /** While it does not, the source is listed. A last listing covers the end of that time. */
  synchronized void setQueueWorks(boolean works) {
    queueWorks = works;
    wantListing();
  }

  /** No listing is asked for until the source has had this rest. */
  synchronized void listed(Duration rest) {
    listingAllowed = clock.getAsLong() + rest.toNanos();
  }

  /** Empty if nothing falls due in that time. */
  synchronized Optional<Task> take(Duration longest) {
    long end = clock.getAsLong() + longest.toNanos();
    for (long now = clock.getAsLong(); ; now = clock.getAsLong()) {
      OptionalLong due = dueAt();
      if (due.isPresent() && due.getAsLong() - now <= 0) {
        return Optional.of(takeAll());
      }
      if (end - now <= 0) {
        return Optional.empty();
      }
      try {
        TimeUnit.NANOSECONDS.timedWait(this, Math.min(end - now, due.orElse(end) - now));
      } catch (InterruptedException e) {
        throw Waiting.interrupted(e);
      }
    }
  }

  /** Completes when a task is due, or a little before. */
  synchronized CompletableFuture<Void> nextTask() {
    next = new CompletableFuture<>();
    nextCompletesAt = OptionalLong.empty();
    wake();
    return next;
  }

  /** Lets go of the messages that have been taken, unless they still wait for a listing. */
  synchronized void release() {
    if (!takenAwaitListing) {
      taken.forEach(Runnable::run);
      taken.clear();
      memory.set(waitingBytes);
    }
  }

  /** Its messages stay in the queue, which delivers them again. */
  synchronized void close() {
    memory.clear();
  }

  private Task takeAll() {
    Task task = needsListing() ? new Task.ListAll() : new Task.Look(Set.copyOf(events));
    listingWanted = false;
    takenAwaitListing = false;
    events.clear();
    taken.addAll(waiting);
    waiting.clear();
    waitingBytes = 0;
    return task;
  }

  private boolean needsListing() {
    return listingWanted || !queueWorks;
  }

  private OptionalLong dueAt() {
    if (needsListing()) {
      return OptionalLong.of(listingAllowed);
    }
    return events.isEmpty()
        ? OptionalLong.empty()
        : OptionalLong.of(firstEvent + Math.min(lastEvent - firstEvent + QUIET, LONGEST_GATHERING));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It is the same future.
  private void wake() {
    notifyAll();
    OptionalLong due = dueAt();
    if (due.isPresent()
        && (nextCompletesAt.isEmpty() || due.getAsLong() - nextCompletesAt.getAsLong() < 0)) {
      nextCompletesAt = due;
      next.completeOnTimeout(null, due.getAsLong() - clock.getAsLong(), TimeUnit.NANOSECONDS);
    }
  }
}
