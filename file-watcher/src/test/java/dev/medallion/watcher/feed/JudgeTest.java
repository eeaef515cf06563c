package dev.medallion.watcher.feed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.BronzeTable.ChangedFiles;
import dev.medallion.watcher.ledger.Digest;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.FileEntry.Status;
import dev.medallion.watcher.ledger.Stamp;
import dev.medallion.watcher.origin.FileBytes;
import dev.medallion.watcher.origin.SeenFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In the tables, a letter is a line and "/" its end. */
class JudgeTest {
  private static final long OPTIONS = 1;
  private static final Stamp STAMP = new Stamp(4, 1, "");

  @TempDir Path folder;

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          # case                          | status  | seen    | loaded | rows | now     | report   | reload
          touched                         | LOADED  | h/a/    | h/a/   | 1    | h/a/    | Keep     | Keep
          grown                           | LOADED  | h/a/    | h/a/   | 1    | h/a/b/  | Load 1   | Load 1
          line end comes later            | LOADED  | h/a     | h/a    | 1    | h/a/b/  | Load 1   | Load 1
          last line extended              | LOADED  | h/a     | h/a    | 1    | h/ab/   | Changed  | Reload
          rewritten                       | LOADED  | h/a/    | h/a/   | 1    | h/b/    | Changed  | Reload
          rewritten and longer            | LOADED  | h/a/    | h/a/   | 1    | h/b/c/  | Changed  | Reload
          truncated                       | LOADED  | h/a/    | h/a/   | 1    | ''      | Changed  | Reload
          empty then filled               | LOADED  | ''      | ''     | 0    | h/a/    | Load 0   | Load 0
          header replaced                 | LOADED  | h       | h      | 0    | g/a/    | Load 0   | Load 0
          half loaded                     | LOADING | h/a/b/  | h/a/b/ | 1    | h/a/b/  | Load 1   | Load 1
          half loaded, last line extended | LOADING | h/a/b   | h/a/b  | 1    | h/a/bc/ | Load 1   | Load 1
          half loaded and rewritten       | LOADING | h/a/b/  | h/a/b/ | 1    | h/c/b/  | Changed  | Reload
          changed again                   | CHANGED | h/b/    | h/a/   | 1    | h/c/    | Keep     | Reload
          restored                        | CHANGED | h/b/    | h/a/   | 1    | h/a/    | Restored | Restored
          restored and grown              | CHANGED | h/b/    | h/a/   | 1    | h/a/b/  | Load 1   | Load 1
          refused and touched             | REFUSED | h/!/    | ''     | 0    | h/!/    | Keep     | Keep
          refused and repaired            | REFUSED | h/!/    | ''     | 0    | h/a/    | Load 0   | Load 0
          bad tail repaired               | REFUSED | h/a/!/  | h/a/   | 1    | h/a/b/  | Load 1   | Load 1
          bad tail removed                | REFUSED | h/a/!/  | h/a/   | 1    | h/a/    | Restored | Restored
          """)
  void verdictFollowsTheLedgerAndTheBytes(
      String name,
      Status status,
      String seen,
      String loaded,
      long rows,
      String now,
      String report,
      String reload)
      throws IOException {
    Loaded part = new Loaded(digest(loaded), rows, status != Status.LOADING, true);
    FileEntry entry = new FileEntry(status, STAMP, digest(seen), OPTIONS, part, null);

    assertThat(verdict(new Judge(OPTIONS, ChangedFiles.REPORT), entry, now)).isEqualTo(report);
    assertThat(verdict(new Judge(OPTIONS, ChangedFiles.RELOAD), entry, now)).isEqualTo(reload);
  }

  @Test
  void parquetThatGrowsHasChanged() throws IOException {
    Loaded part = new Loaded(digest("a/"), 1, true, false);
    FileEntry entry = new FileEntry(Status.LOADED, STAMP, digest("a/"), OPTIONS, part, null);

    assertThat(verdict(new Judge(OPTIONS, ChangedFiles.REPORT), entry, "a/b/"))
        .isEqualTo("Changed");
  }

  @ParameterizedTest
  @CsvSource({
    "LOADED, true, 1, false",
    "LOADED, true, 2, false",
    "LOADING, true, 1, true",
    "REFUSED, true, 1, false",
    "REFUSED, true, 2, true",
    "REFUSED, false, 1, true",
    "CHANGED, true, 1, false",
    "CHANGED, true, 2, true"
  })
  void fileWithTheSameStampIsOpenedOnlyIfThatCouldHelp(
      Status status, boolean readable, long options, boolean opened) {
    Digest seen = readable ? new Digest(4, 4) : null;
    FileEntry entry = new FileEntry(status, STAMP, seen, OPTIONS, Loaded.NOTHING, null);

    assertThat(
            new Judge(options, ChangedFiles.REPORT)
                .needsLook(new SeenFile("a", STAMP, null), entry))
        .isEqualTo(opened);
  }

  /** MinIO, for one, lists milliseconds, and gives whole seconds when asked for one object. */
  @ParameterizedTest
  @CsvSource({
    "MAY_LACK_FRACTION, v1, 7000, v1, false",
    "MAY_LACK_FRACTION, v1, 7000, v2, true",
    "MAY_LACK_FRACTION, v1, 9000, v1, true",
    "MAY_LACK_FRACTION, v1, 7900, v1, true",
    "MAY_LACK_FRACTION, '', 7000, '', true",
    "EXACT, v1, 7000, v1, true",
    "EXACT, v1, 7821, v1, false"
  })
  void onlyAnObjectWithTheSameTagIsNotOpenedForAFractionOfASecond(
      SeenFile.Dates dates, String listedTag, long millis, String tag, boolean opened) {
    Stamp listed = new Stamp(4, 7_821_000_000L, listedTag);
    FileEntry entry =
        new FileEntry(Status.LOADED, listed, new Digest(4, 4), OPTIONS, Loaded.NOTHING, null);
    SeenFile now = new SeenFile("a", new Stamp(4, millis * 1_000_000, tag), null, dates);

    assertThat(new Judge(OPTIONS, ChangedFiles.REPORT).needsLook(now, entry)).isEqualTo(opened);
  }

  private String verdict(Judge judge, FileEntry entry, String now) throws IOException {
    Verdict verdict =
        judge.judge(FileBytes.of(write(now), now.length(), entry.loaded().bytes()), entry);
    return verdict instanceof Verdict.Load load
        ? "Load " + load.skipRows()
        : verdict.getClass().getSimpleName();
  }

  private Digest digest(String content) throws IOException {
    return FileBytes.digest(write(content), content.length());
  }

  private Path write(String content) throws IOException {
    return Files.writeString(folder.resolve("file"), content.replace('/', '\n'));
  }
}
