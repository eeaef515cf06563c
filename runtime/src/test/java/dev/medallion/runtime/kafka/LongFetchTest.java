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
    assertThat(LongFetch.waitFor(Map.of("session.timeout.ms", 10_000)))
        .contains(Duration.ofMillis(2500));
  }

  @Test
  void waitThatTheUserChoseStays() {
    assertThat(LongFetch.waitFor(Map.of("fetch.max.wait.ms", "100"))).isEmpty();
  }
}
