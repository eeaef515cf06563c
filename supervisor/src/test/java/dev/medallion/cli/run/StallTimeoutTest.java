package dev.medallion.cli.run;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Test;

class StallTimeoutTest {
  private Instant now = Instant.EPOCH;

  @Test
  void aWaitEndsOnlyWhenNothingHasMovedForItsWholeBound() {
    InstantSource clock = () -> now;
    StallTimeout stall =
        new StallTimeout("silver.orders", Duration.ofSeconds(60), clock.withZone(ZoneOffset.UTC));

    now = now.plusSeconds(90);
    stall.check(1);
    now = now.plusSeconds(60);
    stall.check(1);
    now = now.plusSeconds(1);

    assertThatThrownBy(() -> stall.check(1))
        .hasMessageStartingWith("Gave up waiting for silver.orders: nothing has moved for 60 s.");
  }
}
