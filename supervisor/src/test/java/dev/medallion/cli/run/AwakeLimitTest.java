package dev.medallion.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class AwakeLimitTest {
  @Test
  void limitIsAPositiveNumberOrTheUsualOne() {
    assertThat(AwakeLimit.parse(null).tables()).isEqualTo(32);
    assertThat(AwakeLimit.parse(" 100").tables()).isEqualTo(100);
    assertThatThrownBy(() -> AwakeLimit.parse("0"))
        .hasMessage(
            "MEDALLION_AWAKE_TABLES is \"0\". Set it to a number of tables from 1 up, or unset it for 32.");
  }
}
