package dev.medallion.watcher.feed;

import static dev.medallion.watcher.feed.PartialLines.IN_ONE_RUN;
import static dev.medallion.watcher.feed.PartialLines.ONCE_RESUMED;
import static dev.medallion.watcher.feed.PartialLines.WHILE_RUNNING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.watcher.feed.PartialLines.History;
import org.junit.jupiter.api.Test;

class PartialLinesTest {
  private static final long NOW = 1_000_000_000;

  private final PartialLines lines = new PartialLines();

  @Test
  void singleRunWaitsBrieflyForANewFile() {
    long until = lines.heldUntil("a", 20, NOW - 3000, History.NONE, NOW);

    assertThat(until).isEqualTo(NOW - 3000 + IN_ONE_RUN);
    assertThat(lines.isWaitedFor(until, NOW)).isTrue();
  }

  @Test
  void fileThatGoesOnWhileItIsHeldIsHeldLongerThanASingleRunWaits() {
    lines.heldUntil("a", 20, NOW, History.NONE, NOW);
    long until = lines.heldUntil("a", 30, NOW, History.NONE, NOW + 8000);

    assertThat(until).isEqualTo(NOW + 8000 + ONCE_RESUMED);
    assertThat(lines.isWaitedFor(until, NOW + 8000)).isFalse();
  }

  @Test
  void runThatGoesOnHoldsLongerAndWaitsForNoFile() {
    lines.keepRunning();

    assertThat(lines.heldUntil("a", 20, NOW, History.NONE, NOW)).isEqualTo(NOW + WHILE_RUNNING);
    assertThat(lines.heldUntil("b", 20, NOW, History.APPENDED, NOW)).isEqualTo(NOW + ONCE_RESUMED);
    assertThat(lines.isWaitedFor(NOW + 1, NOW)).isFalse();
  }

  @Test
  void neitherANewTimeNorRewritingPutsTheEndOff() {
    long until = lines.heldUntil("a", 20, NOW + 5_000_000, History.REWRITTEN, NOW);

    assertThat(until).isEqualTo(NOW + IN_ONE_RUN);
    assertThat(lines.heldUntil("a", 20, NOW + 4000, History.NONE, NOW + 4000)).isEqualTo(until);
    assertThat(lines.heldUntil("a", 25, NOW + 8000, History.REWRITTEN, NOW + 8000))
        .isEqualTo(until);
  }
}
