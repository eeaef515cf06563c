package dev.medallion.operators.internal.dedup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.operators.internal.key.Fingerprint;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.wire.SortedKeys;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FingerprintSetTest {
  private static final FingerprintSet.Sizes SMALL = new FingerprintSet.Sizes(100, 1_000, 8);

  @TempDir Path folder;
  private MapState state = new MapState();
  private MemoryBudget budget = new MemoryBudget(1 << 30);

  @Test
  void knowsExactlyWhatWasAddedThroughSpillsAndMerges() throws IOException {
    add(0, 22_050);

    assertHolds(0, 22_050);
    assertThat(runs()).hasSize(4);
  }

  @Test
  void spillsEarlyWhenMemoryIsShort() throws IOException {
    budget = new MemoryBudget(20_000);
    add(0, 900);

    assertThat(runs()).isNotEmpty();
    assertHolds(0, 900);
    assertThat(budget.used()).isZero();
  }

  @Test
  void restartReadsOnlyTheBlocksSinceTheLastSpill() {
    add(0, 5_250);
    state.visited = 0;

    open().close();

    assertThat(state.visited).isEqualTo(3);
  }

  @Test
  void indexThatIsGoneIsRebuilt() {
    add(0, 5_250);

    folder = folder.resolve("elsewhere");

    assertHolds(0, 5_250);
  }

  @Test
  void indexThatIsAheadForgetsWhatWasRolledBack() {
    add(0, 2_500);
    MapState committed = state.copy();
    add(2_500, 7_000);

    state = committed;

    assertHolds(0, 2_500);
  }

  @Test
  void indexOfARolledBackAttemptIsNotTakenForAnothersOfTheSameLength(@TempDir Path other) {
    add(10_000, 13_000);
    Path stale = folder;
    state = new MapState();
    folder = other;
    add(0, 3_000);

    folder = stale;

    assertHolds(0, 3_000);
  }

  @Test
  void tornRunIsRebuilt() throws IOException {
    add(0, 3_000);

    Files.write(runs().get(1), new byte[48]);

    assertHolds(0, 3_000);
  }

  @Test
  void filterThatLostAPageIsRebuilt() throws IOException {
    add(0, 3_000);

    Files.write(folder.resolve("filter.v2"), new byte[4096], StandardOpenOption.WRITE);

    assertHolds(0, 3_000);
  }

  @Test
  void filterGrowsWithTheSetUpToItsLimit() throws IOException {
    add(0, 1_000);
    assertThat(Files.size(folder.resolve("filter.v2")) >> 10).isEqualTo(2);

    add(1_000, 20_000);

    assertThat(Files.size(folder.resolve("filter.v2")) >> 10).isEqualTo(16);
    assertHolds(0, 20_000);
  }

  @Test
  void fingerprintsThatCrowdTogetherAreStillFound() {
    try (FingerprintSet set = open()) {
      for (int i = 0; i < 2_500; i++) {
        set.add(new Fingerprint(Long.MAX_VALUE - i % 3, 4L * i + 1));
      }

      assertThat(IntStream.range(0, 2_500))
          .allMatch(i -> set.contains(new Fingerprint(Long.MAX_VALUE - i % 3, 4L * i + 1)))
          .noneMatch(i -> set.contains(new Fingerprint(Long.MAX_VALUE - i % 3, 4L * i + 3)));
    }
  }

  private FingerprintSet open() {
    return new FingerprintSet(state, folder, SMALL, budget);
  }

  private void add(int from, int to) {
    try (FingerprintSet set = open()) {
      IntStream.range(from, to).forEach(number -> set.add(fingerprint(number)));
      set.flush();
    }
  }

  private void assertHolds(int from, int to) {
    try (FingerprintSet set = open()) {
      assertThat(IntStream.range(0, 25_000).filter(n -> set.contains(fingerprint(n))).toArray())
          .isEqualTo(IntStream.range(from, to).toArray());
    }
  }

  private List<Path> runs() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> !file.endsWith("filter.v2")).sorted().toList();
    }
  }

  private static Fingerprint fingerprint(int number) {
    return Fingerprint.of(SortedKeys.sortable(number));
  }
}
