package dev.medallion.lake.rows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.lake.Retention;
import dev.medallion.lake.Sweeper;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UpkeepTest {
  private static final RowSchema IDS = DraftTest.schema("id long");

  @TempDir Path folder;
  private TestTable t;

  @BeforeEach
  void open() {
    t = new TestTable(folder);
  }

  private void appendOneByOne(int commits) {
    for (long id = 0; id < commits; id++) {
      t.insert(IDS, id);
      t.commit();
    }
  }

  @Test
  void manySmallCommitsLeaveFewFilesAndLittleRewriting() {
    long rewritten = 0;
    for (long commit = 0; commit < 150; commit++) {
      for (long row = 0; row < 600; row++) {
        t.insert(IDS, commit * 600 + row);
      }
      t.commit();
      if (Compaction.ifDue(t.table, t.snapshot()).into() > 0) {
        rewritten += t.snapshot().files().get(t.snapshot().files().size() - 1).rows();
      }
    }

    assertThat(t.snapshot().rows()).isEqualTo(90_000);
    assertThat(t.snapshot().files()).hasSizeLessThan(16);
    assertThat(rewritten).isLessThan(2 * 90_000);
  }

  @Test
  void replacedFilesStayWhileTheirVersionIsRetained() {
    appendOneByOne(30);
    assertThat(Compaction.all(t.table)).contains(new Compaction.Merged(30, 1));

    assertThat(new Sweeper(t.table, Retention.DEFAULT).sweep())
        .isEqualTo(new Sweeper.Swept(0, 0, 0));
    assertThat(TableRows.of(t.table, t.table.snapshotAt(2))).hasSize(3);
    assertThat(t.table.history(1).get(0).operation()).isEqualTo("OPTIMIZE");
  }

  @Test
  void expiredVersionsLoseTheirFilesAndLogEntries() {
    appendOneByOne(30);
    Compaction.all(t.table);
    Sweeper.Swept swept = new Sweeper(t.table, Retention.of(Duration.ZERO)).sweep();

    assertThat(List.of(swept.dataFiles(), swept.logEntries())).containsExactly(30, 25);
    assertThat(new TestTable(folder).rows()).hasSize(30);
    assertThatThrownBy(() -> t.table.snapshotAt(2)).hasMessageContaining("no longer retained");
  }

  @Test
  void readerThatSleptThroughACleanUpStillFindsTheLatestVersion() {
    appendOneByOne(1);
    TestTable sleeper = new TestTable(folder);
    sleeper.snapshot();
    appendOneByOne(30);
    new Sweeper(t.table, Retention.of(Duration.ZERO)).sweep();

    assertThat(sleeper.snapshot().version()).isEqualTo(30);
  }

  @Test
  void orphanGoesOnlyOnceNoWriterCanCommitIt() throws IOException {
    appendOneByOne(2);
    Path root = folder.resolve("lake/silver/t");
    Path lost = Files.createFile(root.resolve("part-1-" + UUID.randomUUID() + ".parquet"));
    Path inFlight = Files.createFile(root.resolve("part-2-" + UUID.randomUUID() + ".parquet"));
    FileTime longAgo = FileTime.from(Instant.EPOCH);
    Path ancient =
        Files.setLastModifiedTime(Files.createFile(root.resolve("other.parquet")), longAgo);
    Path notes = Files.setLastModifiedTime(Files.createFile(root.resolve("notes.txt")), longAgo);
    new Sweeper(t.table, Retention.DEFAULT).sweep();

    assertThat(Stream.of(lost, inFlight, ancient, notes).filter(Files::exists))
        .containsExactly(inFlight, notes);
    assertThat(t.rows()).hasSize(2);
  }
}
