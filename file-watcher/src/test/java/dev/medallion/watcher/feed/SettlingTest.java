package dev.medallion.watcher.feed;

import static dev.medallion.watcher.feed.Settling.ABANDONED;
import static dev.medallion.watcher.feed.Settling.PATIENCE;
import static dev.medallion.watcher.feed.Settling.QUIET;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.watcher.feed.Arrival.State;
import dev.medallion.watcher.ledger.Stamp;
import dev.medallion.watcher.origin.SeenFile;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class SettlingTest {
  private static final long NOW = 1_000_000_000;

  private final Set<String> held = new HashSet<>();
  private final Set<String> loaded = new HashSet<>();
  private final Settling settling =
      new Settling(files -> files.isEmpty() ? Set.of() : held, loaded::contains);

  @Test
  void oldFileIsRipeAtOnceEvenIfStillOpen() {
    held.add("a");
    write(1, NOW - ABANDONED, NOW);

    assertThat(ripe(NOW)).containsExactly(State.SETTLED);
    assertThat(settling.nextDue()).isEmpty();
  }

  @Test
  void everyChangeStartsTheQuietTimeAgain() {
    write(1, NOW, NOW);
    write(2, NOW + 1500, NOW + 1500);

    assertThat(ripe(NOW + QUIET)).isEmpty();
    assertThat(settling.nextDue()).hasValue(NOW + 1500 + QUIET);
    assertThat(ripe(NOW + 1500 + QUIET)).containsExactly(State.SETTLED);
  }

  @Test
  void timeInTheFutureCountsFromWhenItWasSeen() {
    write(1, NOW + 1_000_000, NOW);

    assertThat(ripe(NOW)).isEmpty();
    assertThat(ripe(NOW + QUIET)).containsExactly(State.SETTLED);
  }

  @Test
  void openFileIsWaitedForAndThenOfferedOnce() {
    held.add("a");
    write(1, NOW, NOW);

    assertThat(ripe(NOW + QUIET)).isEmpty();
    assertThat(ripe(NOW + PATIENCE)).containsExactly(State.OVERDUE);
    assertThat(ripe(NOW + PATIENCE + QUIET)).isEmpty();
    held.clear();
    assertThat(ripe(NOW + PATIENCE + 2 * QUIET)).containsExactly(State.SETTLED);
  }

  @Test
  void knownLogIsOfferedWhileItKeepsGrowing() {
    loaded.add("a");
    write(1, NOW, NOW);
    write(2, NOW + 1500, NOW + 1500);

    assertThat(ripe(NOW + QUIET)).containsExactly(State.GROWING);
    assertThat(settling.nextDue()).isPresent();
  }

  @Test
  void postponedFileIsOfferedAtItsTimeOrOnceItHasChanged() {
    settling.postpone(file(1, NOW), NOW + QUIET, NOW + 60_000);
    write(1, NOW, NOW + 30_000);
    assertThat(ripe(NOW + 30_000 + QUIET)).isEmpty();
    assertThat(ripe(NOW + 60_000)).containsExactly(State.SETTLED);

    settling.postpone(file(1, NOW), NOW + 60_000, NOW + 600_000);
    write(2, NOW + 90_000, NOW + 90_000);
    assertThat(ripe(NOW + 90_000 + QUIET)).containsExactly(State.SETTLED);
  }

  private void write(long size, long modified, long now) {
    settling.add(file(size, modified), now);
  }

  private static SeenFile file(long size, long modified) {
    return new SeenFile("a", new Stamp(size, TimeUnit.MILLISECONDS.toNanos(modified), ""), null);
  }

  private List<State> ripe(long now) {
    return settling.ripe(now).stream().map(Arrival::state).toList();
  }
}
