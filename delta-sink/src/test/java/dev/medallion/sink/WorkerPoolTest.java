package dev.medallion.sink;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WorkerPoolTest {
  private final WorkerPool pool = new WorkerPool(1);
  private final BlockingQueue<String> turns = new LinkedBlockingQueue<>();

  /** Notes each of its turns, and then does what the test says. */
  private final class Named implements WorkerPool.Work {
    final Semaphore stops = new Semaphore(0);
    final WorkerPool.Task task;
    final String name;
    final Function<Named, Duration> turn;

    Named(String name, Function<Named, Duration> turn) {
      this.name = name;
      this.turn = turn;
      this.task = pool.add(name, this);
    }

    @Override
    public Duration takeTurn() {
      turns.add(name);
      return turn.apply(this);
    }

    @Override
    public void stopWaiting() {
      stops.release();
    }
  }

  @AfterEach
  void stop() {
    pool.stop(Duration.ZERO);
  }

  @Test
  void idleTaskGivesItsThreadToOneThatWakes() throws InterruptedException {
    Named idle =
        new Named(
            "idle",
            self -> {
              self.task.idle(self.stops::acquireUninterruptibly);
              return WorkerPool.UNTIL_WOKEN;
            });
    idle.task.wake();
    assertThat(nextTurn()).isEqualTo("idle");

    new Named("other", self -> WorkerPool.UNTIL_WOKEN).task.wake();
    assertThat(nextTurn()).isEqualTo("other");
  }

  @Test
  void taskThatIsWokenInItsTurnHasAnotherAfterThoseThatWait() throws InterruptedException {
    Named busy =
        new Named(
            "busy",
            self -> {
              self.stops.acquireUninterruptibly();
              self.stops.release();
              return WorkerPool.UNTIL_WOKEN;
            });
    busy.task.wake();
    assertThat(nextTurn()).isEqualTo("busy");
    new Named("other", self -> WorkerPool.UNTIL_WOKEN).task.wake();
    busy.task.wake();

    assertThat(List.of(nextTurn(), nextTurn())).containsExactly("other", "busy");
  }

  @Test
  void sleeperWakesWhenItsTimeIsUp() throws InterruptedException {
    new Named("sleeper", self -> Duration.ofMillis(1)).task.wake();

    assertThat(List.of(nextTurn(), nextTurn())).containsOnly("sleeper");
  }

  private String nextTurn() throws InterruptedException {
    return String.valueOf(turns.poll(30, TimeUnit.SECONDS));
  }
}
