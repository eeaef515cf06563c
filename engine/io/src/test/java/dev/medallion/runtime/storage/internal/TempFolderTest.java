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
    for (String left : List.of("staged-%d-a", "sql-%d-a", "%d-a.tmp")) {
      Files.createDirectories(shared.resolve(left.formatted(NO_PROCESS)).resolve("inside"));
    }

    TempFolder.at(shared).newFile();

    assertThat(shared.toFile().listFiles())
        .containsOnly(inUse.toFile(), foreign.toFile(), shared.resolve(".lock").toFile());
  }

  @Test
  void fileStaysForAsLongAsItsProcessLivesWhateverItsIdOrAge() throws Exception {
    String java = ProcessHandle.current().info().command().orElseThrow();
    ProcessBuilder command = new ProcessBuilder(java, Stager.class.getName(), shared.toString());
    command.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    Process other = command.start();
    Path staged;
    try {
      staged = Path.of(other.inputReader().readLine());
      // Its id and age say nothing, as with a file of another container.
      Files.setLastModifiedTime(staged, FileTime.fromMillis(0));

      TempFolder.at(shared).newFile();

      assertThat(staged).exists();
    } finally {
      other.destroyForcibly().waitFor();
    }

    TempFolder.at(shared).newFile();

    assertThat(staged).doesNotExist();
  }

  @Test
  void fileOfAnOldVersionsProcessWithTheSameIdIsClearedAway() throws IOException {
    Path old = Files.createFile(shared.resolve(ProcessHandle.current().pid() + "-a.tmp"));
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

  /** Stages a file in a folder that has been deleted under it, prints its path, and waits. */
  static final class Stager {
    private Stager() {}

    public static void main(String[] arguments) throws IOException {
      TempFolder folder = TempFolder.at(Path.of(arguments[0]));
      folder.newFile();
      folder.close();
      System.out.println(Files.createFile(folder.newFile()));
      System.in.read();
    }
  }
}
