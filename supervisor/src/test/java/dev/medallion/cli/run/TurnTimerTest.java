package dev.medallion.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;

class TurnTimerTest {
  private final TurnTimer timer = new TurnTimer();

  @Test
  void tableLingersFromItsLastCommit() {
    timer.began(at(0));
    timer.observe(at(1), 1, false);
    assertThat(timer.observe(at(4), 2, false)).isTrue();
    assertThat(timer.observe(at(8), 2, false)).isFalse();

    assertThat(timer.hasLingered(at(9))).isFalse();
    assertThat(timer.hasLingered(at(10))).isTrue();
  }

  @Test
  void shortSleepDoublesTheLingerAndALongOneResetsIt() {
    timer.fellAsleep(at(0));
    timer.began(at(3));
    timer.observe(at(3), 1, false);
    assertThat(timer.hasLingered(at(13))).isFalse();
    assertThat(timer.hasLingered(at(14))).isTrue();

    timer.fellAsleep(at(14));
    timer.began(at(500));
    timer.observe(at(500), 1, false);
    assertThat(timer.hasLingered(at(506))).isTrue();
  }

  @Test
  void busyTableYieldsOnceOthersHaveWaitedAWhile() {
    timer.began(at(0));
    timer.observe(at(1), 1, false);
    timer.observe(at(100), 2, false);
    timer.observe(at(101), 3, true);

    assertThat(timer.mustYield(at(105))).isFalse();
    assertThat(timer.mustYield(at(106))).isTrue();
  }

  @Test
  void tableThatIsSlowToStartWorksFourTimesAsLong() {
    timer.began(at(0));
    timer.observe(at(10), 1, true);

    assertThat(timer.mustYield(at(50))).isFalse();
    assertThat(timer.mustYield(at(51))).isTrue();
  }

  private static Instant at(int second) {
    return Instant.ofEpochSecond(1_000_000 + second);
  }
}
