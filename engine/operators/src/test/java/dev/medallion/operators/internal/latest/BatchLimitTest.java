package dev.medallion.operators.internal.latest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.wire.SortedKeys;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class BatchLimitTest {
  private static final int VERSION_BYTES = 1024;

  private BatchLimit limit = new BatchLimit(Duration.ofSeconds(30), 1);

  @Test
  void batchTakesAThirdOfTheTimeoutAtTheRateOfTheLast() {
    passTrials(Duration.ofSeconds(1));

    assertThat(versionsUntilFull(Long.MAX_VALUE)).isBetween(32_000L, 50_000L);
  }

  @Test
  void tasksShareThatTimeSinceTheyMayShareATransaction() {
    limit = new BatchLimit(Duration.ofSeconds(30), 4);
    passTrials(Duration.ofMillis(250));

    assertThat(versionsUntilFull(Long.MAX_VALUE)).isBetween(32_000L, 50_000L);
  }

  @Test
  void versionsOfFewKeysAreLimitedOnlyByTheirBytes() {
    passTrials(Duration.ofSeconds(1));

    assertThat(versionsUntilFull(1000)).isEqualTo((1 << 30) / VERSION_BYTES);
  }

  @Test
  void firstBatchOnAnEmptyStateIsNoTrialIfItsTransactionMayLastLong() {
    limit = new BatchLimit(Duration.ofMinutes(10), 1);
    limit.stateIsEmpty();

    assertThat(versionsUntilFull(Long.MAX_VALUE)).isEqualTo((1 << 30) / VERSION_BYTES);
    limit.applied(Duration.ofSeconds(1));
    assertThat(versionsUntilFull(Long.MAX_VALUE)).as("the first to read").isEqualTo(6 * 4096);
  }

  @Test
  void shortTransactionHasItsTrialsOnAnEmptyStateToo() {
    limit.stateIsEmpty();

    passTrials(Duration.ofSeconds(1));
  }

  private void passTrials(Duration each) {
    assertThat(versionsUntilFull(Long.MAX_VALUE)).isEqualTo(4096);
    limit.applied(each);
    assertThat(versionsUntilFull(Long.MAX_VALUE)).isEqualTo(6 * 4096);
    limit.applied(each.multipliedBy(6));
  }

  private long versionsUntilFull(long keys) {
    long versions = 1;
    while (!limit.isReachedWith(SortedKeys.sortable(versions % keys), versions * VERSION_BYTES)) {
      versions++;
    }
    return versions;
  }
}
