package dev.medallion.runtime.storage.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TempFolderTest {
  private static final long NO_PROCESS = Integer.MAX_VALUE;

  @TempDir Path shared;

  @Test
  void firstFileClearsAwayOnlyWhatDeadProcessesLeft() throws IOException {
    Path inUse = Files.createFile(TempFolder.at(shared).newFile());
    Path foreign = Files.createFile(shared.resolve(NO_PROCESS + "-3a4b"));
    for (String left : List.of("tmp-%d-a", "sql-%d-a", "%d-a.tmp")) {
      Files.createDirectories(shared.resolve(left.formatted(NO_PROCESS)).resolve("inside"));
    }

    TempFolder.at(shared).newFile();

    assertThat(shared.toFile().listFiles()).containsOnly(inUse.toFile(), foreign.toFile());
  }

  @Test
  void fileOfAnEarlierProcessWithTheSameIdIsClearedAway() throws IOException {
    Path old = Files.createFile(TempFolder.at(shared).newFile());
    Files.setLastModifiedTime(old, FileTime.fromMillis(0));

    TempFolder.at(shared).newFile();

    assertThat(old).doesNotExist();
  }

  @Test
  void closingDeletesTheFolderWithItsFiles() throws IOException {
    Path file;
    try (TempFolder folder = TempFolder.create()) {
      file = Files.writeString(folder.resolve("rows"), "1");
    }

    assertThat(file.getParent()).doesNotExist();
  }
}
