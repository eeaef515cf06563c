package dev.medallion.runtime.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RetryTest {
  private final AtomicInteger tries = new AtomicInteger();

  private int fail() throws IOException {
    throw new IOException("try " + tries.incrementAndGet());
  }

  @Test
  void givesTheFirstGoodResultOrElseTheLast() {
    int good = Retry.atOnce(5).until(n -> n == 2, tries::incrementAndGet);
    int last = Retry.atOnce(5).until(n -> n < 0, tries::incrementAndGet);

    assertThat(good).isEqualTo(2);
    assertThat(last).isEqualTo(7);
  }

  @Test
  void lastFailureIsThrownAsItIs() {
    assertThatThrownBy(() -> Retry.atOnce(3).on(IOException.class::isInstance, this::fail))
        .isInstanceOf(IOException.class)
        .hasMessage("try 3");
  }

  @Test
  void failureThatIsNotNamedIsNotTriedAgain() {
    assertThatThrownBy(() -> Retry.atOnce(3).until(n -> n > 0, this::fail)).hasMessage("try 1");
    assertThatThrownBy(() -> Retry.atOnce(3).on(other -> false, this::fail)).hasMessage("try 2");
  }

  @Test
  void limitEndsTheTries() {
    Retry brief = Retry.every(Duration.ofMillis(1)).forAtMost(Duration.ofMillis(5));

    assertThatThrownBy(() -> brief.on(any -> true, this::fail)).isInstanceOf(IOException.class);
  }

  @Test
  void interruptEndsThePauseAndIsKept() {
    Thread.currentThread().interrupt();

    assertThatThrownBy(() -> Retry.every(Duration.ofDays(1)).on(any -> true, this::fail))
        .hasMessage("Stopped before the work was done.");
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void backoffDoublesUpToItsLongest() {
    assertThat(Stream.of(0, 1, 5, 6, 1000).map(faults -> Retry.backoff(faults).toMillis()))
        .containsExactly(250L, 500L, 8000L, 15_000L, 15_000L);
  }
}
