package dev.medallion.watcher.origin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NotificationsTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  @TempDir Path folder;

  @Test
  void twoSourcesHearOfOneFolderAndOneGoesOnWithoutTheOther() throws IOException {
    try (Notifications staying = new Notifications()) {
      staying.watch(folder);
      try (Notifications leaving = new Notifications()) {
        leaving.watch(folder);
        Path first = Files.createDirectory(folder.resolve("first"));
        assertThat(leaving.await(PATIENCE).created()).containsExactly(first);
        assertThat(staying.await(PATIENCE).created()).containsExactly(first);
      }
      var change = staying.nextChange();
      assertThat(change).isNotDone();

      Path second = Files.createDirectory(folder.resolve("second"));

      assertThat(change).succeedsWithin(PATIENCE);
      assertThat(staying.await(Duration.ZERO).created()).containsExactly(second);
    }
  }
}
