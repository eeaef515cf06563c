package dev.medallion.watcher.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.watcher.read.internal.MalformedContent;
import org.junit.jupiter.api.Test;

class PageMemoryTest {
  @Test
  void pagesCrowdOutOtherBuffersAndAreRefusedBeforeTheHeapIsFull() throws MalformedContent {
    MemoryBudget budget = new MemoryBudget(4 << 20);
    MemoryBudget.Allowance other = budget.allow(4 << 20);
    other.add(2 << 20);
    PageMemory pages = new PageMemory(budget, 1);

    pages.add(10 << 20);

    assertThat(other.isFull()).isTrue();
    assertThatThrownBy(() -> pages.add(3 << 20)).hasMessageContainingAll("12 MiB", "smaller pages");
    pages.clear();
    assertThat(other.isFull()).isFalse();
  }
}
