package dev.medallion.watcher.feed;

import static dev.medallion.watcher.feed.UnsettledFiles.ABANDONED;
import static dev.medallion.watcher.feed.UnsettledFiles.PATIENCE;
import static dev.medallion.watcher.feed.UnsettledFiles.QUIET;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.watcher.feed.Arrival.State;
import dev.medallion.watcher.ledger.Stamp;
import dev.medallion.watcher.origin.SeenFile;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class UnsettledFilesTest {
  private static final long NOW = 1_000_000_000;

  private final Set<String> held = new HashSet<>();
  private final Set<String> loaded = new HashSet<>();
  private final UnsettledFiles settling =
      new UnsettledFiles(
          files -> files.isEmpty() ? Set.of() : held,
          loaded::contains,
          file -> file.stamp().size());

  @Test
  void oldFileIsRipeAtOnceEvenIfStillOpen() {
    held.add("a");
    write(1, NOW - ABANDONED, NOW);

    assertThat(readable(NOW)).containsExactly(State.SETTLED);
    assertThat(settling.nextDue()).isEmpty();
  }

  @Test
  void everyChangeStartsTheQuietTimeAgain() {
    write(1, NOW, NOW);
    write(2, NOW + 1500, NOW + 1500);

    assertThat(readable(NOW + QUIET)).isEmpty();
    assertThat(settling.nextDue()).hasValue(NOW + 1500 + QUIET);
    assertThat(readable(NOW + 1500 + QUIET)).containsExactly(State.SETTLED);
  }

  @Test
  void timeInTheFutureCountsFromWhenItWasSeen() {
    write(1, NOW + 1_000_000, NOW);

    assertThat(readable(NOW)).isEmpty();
    assertThat(readable(NOW + QUIET)).containsExactly(State.SETTLED);
  }

  @Test
  void openFileIsWaitedForAndThenOfferedOnce() {
    held.add("a");
    write(1, NOW, NOW);

    assertThat(readable(NOW + QUIET)).isEmpty();
    assertThat(readable(NOW + PATIENCE)).containsExactly(State.OVERDUE);
    assertThat(readable(NOW + PATIENCE + QUIET)).isEmpty();
    held.clear();
    assertThat(readable(NOW + PATIENCE + 2 * QUIET)).containsExactly(State.SETTLED);
  }

  @Test
  void knownLogIsOfferedWhileItKeepsGrowing() {
    loaded.add("a");
    write(1, NOW, NOW);
    write(2, NOW + 1500, NOW + 1500);

    assertThat(readable(NOW + QUIET)).containsExactly(State.GROWING);
    assertThat(settling.nextDue()).isPresent();
  }

  @Test
  void postponedFileIsOfferedAtItsTimeOrOnceItHasChanged() {
    settling.postpone(file(1, NOW), NOW + QUIET, NOW + 60_000);
    write(1, NOW, NOW + 30_000);
    assertThat(readable(NOW + 30_000 + QUIET)).isEmpty();
    assertThat(readable(NOW + 60_000)).containsExactly(State.SETTLED);

    settling.postpone(file(1, NOW), NOW + 60_000, NOW + 600_000);
    write(2, NOW + 90_000, NOW + 90_000);
    assertThat(readable(NOW + 90_000 + QUIET)).containsExactly(State.SETTLED);
  }

  private void write(long size, long modified, long now) {
    settling.add(file(size, modified), now);
  }

  private static SeenFile file(long size, long modified) {
    return new SeenFile("a", new Stamp(size, TimeUnit.MILLISECONDS.toNanos(modified), ""), null);
  }

  private List<State> readable(long now) {
    return settling.readable(now).stream().map(Arrival::state).toList();
  }
}
