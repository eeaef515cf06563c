package dev.medallion.watcher.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.watcher.ledger.Stamp;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReadAheadTest {
  @Test
  void noMoreIsStartedThanTheBudgetHasRoomFor() throws IOException {
    MemoryBudget budget = new MemoryBudget(3 << 20);
    List<SeenFile> files =
        IntStream.range(0, 20)
            .mapToObj(i -> new SeenFile("f" + i, new Stamp(1 << 20, 0, ""), null))
            .toList();
    try (ReadAhead ahead = new ReadAhead(file -> Path.of(file.path()), budget)) {
      ahead.expect(files, () -> {});
      for (SeenFile file : files.subList(0, 10)) {
        assertThat(ahead.fetch(file)).isEqualTo(Path.of(file.path()));
        assertThat(budget.used()).isEqualTo(2 << 20);
      }
    }
    assertThat(budget.used()).isZero();
  }
}
