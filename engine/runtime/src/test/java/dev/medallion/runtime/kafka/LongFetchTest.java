package dev.medallion.runtime.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LongFetchTest {
  @Test
  void fetchEndsWellBeforeItsRequestTimesOut() {
    assertThat(LongFetch.waitFor(Map.of("request.timeout.ms", " 3000")))
        .contains(Duration.ofMillis(1500));
  }

  @Test
  void fetchTakesASmallPartOfASession() {
    assertThat(LongFetch.waitFor(Map.of())).contains(Duration.ofMillis(2500));
    assertThat(LongFetch.waitFor(Map.of("session.timeout.ms", 40_000)))
        .contains(Duration.ofSeconds(10));
  }

  @Test
  void longTimeoutsDoNotMakeAFetchOutlastOurPatience() {
    assertThat(
            LongFetch.waitFor(Map.of("session.timeout.ms", 300_000, "request.timeout.ms", 120_000)))
        .contains(Duration.ofSeconds(15));
  }

  @Test
  void smallBatchIsNotHeldForALongWait() {
    assertThat(LongFetch.waitFor(Map.of("fetch.min.bytes", "65536"))).isEmpty();
  }

  @Test
  void waitThatTheUserChoseStays() {
    assertThat(LongFetch.waitFor(Map.of("fetch.max.wait.ms", "100"))).isEmpty();
  }
}
