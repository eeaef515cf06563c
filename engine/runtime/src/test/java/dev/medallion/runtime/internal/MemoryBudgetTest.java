package dev.medallion.runtime.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.internal.MemoryBudget.Allowance;
import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
  private static final long MIB = 1 << 20;

  private final MemoryBudget budget = new MemoryBudget(100 * MIB);

  @Test
  void aBufferIsFullAtItsCeiling() {
    Allowance buffer = budget.allow(10 * MIB);

    buffer.add(10 * MIB - 1);
    assertThat(buffer.isFull()).isFalse();
    buffer.add(1);
    assertThat(buffer.isFull()).isTrue();
  }

  @Test
  void onceTheBudgetIsSpentTheLargeHoldersGiveWay() {
    Allowance large = budget.allow(100 * MIB);
    Allowance small = budget.allow(100 * MIB);
    large.add(95 * MIB);
    assertThat(large.isFull()).isFalse();

    small.add(10 * MIB);

    assertThat(large.isFull()).isTrue();
    assertThat(small.isFull()).isFalse();
  }

  @Test
  void whatIsClearedGoesBackToTheBudget() {
    Allowance first = budget.allow(100 * MIB);
    Allowance second = budget.allow(100 * MIB);
    first.add(60 * MIB);
    second.add(60 * MIB);

    first.clear();

    assertThat(budget.used()).isEqualTo(60 * MIB);
    assertThat(second.isFull()).isFalse();
  }
}
