package dev.medallion.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateFolderTest {
  @TempDir Path folder;

  @Test
  void clearingRemovesTheMarkAndLeavesTheUsersFiles() throws IOException {
    Path notes = Files.writeString(folder.resolve("notes.txt"), "mine");
    try (StateFolder state = StateFolder.take(folder, "reset")) {
      assertThat(folder.resolve("version")).hasContent("medallion state 1");
      Files.createDirectories(state.broker());
      state.clear();
    }
    assertThat(folder.toFile().listFiles()).containsExactly(notes.toFile());
  }

  @Test
  void folderWithLogsOfItsOwnIsRefused() throws IOException {
    Files.writeString(Files.createDirectory(folder.resolve("logs")).resolve("app.log"), "mine");

    assertThatThrownBy(() -> StateFolder.take(folder, "run").close())
        .hasMessageContaining("already has a \"logs\" that Medallion did not make");
  }

  @Test
  void newerFormatIsRefused() throws IOException {
    Files.writeString(folder.resolve("version"), "medallion state 2\n");

    assertThatThrownBy(() -> StateFolder.take(folder, "run").close())
        .hasMessageContaining("state folder");
  }
}
