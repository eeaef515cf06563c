package dev.medallion.watcher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.watcher.ledger.SourceEntry;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;

class ScanNumbersTest {
  private final ScanNumbers scans =
      new ScanNumbers(Clock.fixed(Instant.ofEpochMilli(1000), ZoneOffset.UTC));

  @Test
  void numbersGrowWhenTheClockStandsOrIsSetBack() {
    assertThat(scans.first(List.of(ended(5000)))).isEqualTo(5001);
    assertThat(scans.next()).isEqualTo(5002);
  }

  @Test
  void onlyTheNewestScanIsResumedForAllSources() {
    assertThat(scans.first(List.of(ended(700), cutShort(700)))).isEqualTo(700);
    assertThat(scans.first(List.of(ended(800), cutShort(700)))).isEqualTo(1000);
  }

  private static SourceEntry ended(long scan) {
    return new SourceEntry("", scan, false, 0);
  }

  private static SourceEntry cutShort(long scan) {
    return new SourceEntry("", scan, true, 0);
  }
}
