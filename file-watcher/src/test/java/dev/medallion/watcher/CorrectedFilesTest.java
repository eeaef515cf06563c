package dev.medallion.watcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Files that are corrected, deleted, renamed, archived and withdrawn, as the raw topic has them.
 */
class CorrectedFilesTest {
  private static final String TAKES_BACK =
      "items: {path: in, changed_files: replace, deleted_files: remove}";

  @TempDir Path folder;

  @Test
  void onlyTheRowsThatDifferAreSentAgain() throws IOException {
    Landing landing = new Landing(folder, TAKES_BACK);
    landing.write("in/a.csv", "id\n1\n2\n3\n4\n");
    landing.loadOnce();
    landing.write("in/a.csv", "id\n1\n7\n3\n");
    landing.loadOnce();

    assertThat(landing.rows("items", "id")).containsExactlyInAnyOrder("1", "7", "3");
    assertThat(landing.envelopes("items").stream().skip(4).map(Envelope::change))
        .containsExactly(Change.UPDATE_PREIMAGE, Change.UPDATE_POSTIMAGE, Change.DELETE);
    assertThat(landing.files()).containsExactly("a.csv loaded 3");
  }

  @Test
  void fieldThatOneRowsObjectGainsUpdatesNoOtherRow() throws IOException {
    Landing landing = new Landing(folder, TAKES_BACK);
    landing.write("in/a.json", "{\"s\": {\"a\": 1}}\n{\"s\": {\"a\": 2}}\n");
    landing.loadOnce();
    landing.write("in/a.json", "{\"s\": {\"a\": 1}}\n{\"s\": {\"a\": 2, \"b\": 3}}\n");
    landing.loadOnce();

    assertThat(landing.envelopes("items").stream().skip(2).map(Envelope::change))
        .containsExactly(Change.UPDATE_PREIMAGE, Change.UPDATE_POSTIMAGE);
  }

  @Test
  void oldRowsStayWhileTheNewBytesAreRefused() throws IOException {
    Landing landing = new Landing(folder, TAKES_BACK);
    landing.write("in/a.json", "{\"id\": 1}\n");
    landing.loadOnce();
    landing.write("in/a.json", "{\"id\": 2}\n{\"id\" 3}\n");
    landing.loadOnce();
    assertThat(landing.rows("items", "id")).containsExactly("1");
    assertThat(landing.meta(MetaTables.FILES, "status")).containsExactly("refused");

    landing.write("in/a.json", "{\"id\": 2}\n{\"id\": 3}\n");
    landing.loadOnce();
    assertThat(landing.rows("items", "id")).containsExactly("2", "3");
  }

  @Test
  void fileThatWasLoadedBeforeTheKeyWasSetIsReplaced() throws IOException {
    Landing landing = new Landing(folder, "items: {path: in}");
    landing.write("in/a.csv", "id\n1\n");
    landing.write("in/b.csv", "id\n2\n");
    landing.loadOnce();
    landing.write("in/a.csv", "id\n9\n");
    landing.loadOnce();
    landing.define(TAKES_BACK);
    landing.loadOnce();

    assertThat(landing.rows("items", "id")).containsExactlyInAnyOrder("9", "2");
  }

  @Test
  void deletedFileLosesItsRowsAndLoadsAgainWhenItComesBack() throws IOException {
    Landing landing = new Landing(folder, TAKES_BACK);
    Path file = landing.write("in/a.csv", "id\n1\n");
    landing.write("in/b.csv", "id\n2\n");
    landing.loadOnce();
    Files.delete(file);
    landing.loadOnce();
    assertThat(landing.rows("items", "id")).containsExactly("2");
    assertThat(landing.meta(MetaTables.FILES, "path", "status")).contains("a.csv removed");

    landing.write("in/a.csv", "id\n1\n");
    landing.loadOnce();
    assertThat(landing.rows("items", "id")).containsExactly("2", "1");
  }

  @Test
  void noRowGoesWithTheFolderOrWithMostOfItsFiles() throws IOException {
    Landing landing = new Landing(folder, TAKES_BACK);
    for (int id = 0; id < 5; id++) {
      landing.write("in/" + id + ".csv", "id\n" + id + "\n");
    }
    landing.loadOnce();
    Files.move(folder.resolve("in"), folder.resolve("away"));
    landing.loadOnce();
    Files.move(folder.resolve("away"), folder.resolve("in"));
    for (int id = 0; id < 3; id++) {
      Files.delete(folder.resolve("in/" + id + ".csv"));
    }
    landing.loadOnce();

    assertThat(landing.rows("items", "id")).hasSize(5);
    assertThat(landing.notices)
        .anyMatch(
            notice ->
                notice.contains("its path does not exist") && notice.contains("--confirm-removals"))
        .anyMatch(notice -> notice.contains("3 of its 5 files"));
  }

  @Test
  void rotatedLogLoadsOnlyWhatItGainedAndIsStillOneFile() throws IOException {
    Landing landing =
        new Landing(folder, TAKES_BACK.replace("}", ", format: csv, moved_files: follow}"));
    Path log = landing.write("in/app.log", "id\n1\n2\n");
    landing.loadOnce();
    landing.append("in/app.log", "3\n");
    Files.move(log, folder.resolve("in/app.log.1"));
    landing.write("in/app.log", "id\n4\n");
    landing.loadOnce();
    assertThat(landing.rows("items", "id")).containsExactlyInAnyOrder("1", "2", "3", "4");

    Files.delete(folder.resolve("in/app.log.1"));
    landing.loadOnce();
    assertThat(landing.rows("items", "id")).containsExactly("4");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "3\n"})
  void logThatIsCompressedAsItIsRotatedIsStillOneFile(String gained) throws IOException {
    Landing landing =
        new Landing(
            folder, "items: {path: in, format: csv, moved_files: follow, deleted_files: remove}");
    landing.write("in/app.log", "id\n1\n2\n");
    landing.loadOnce();
    gzip(landing, "in/app.log.1.gz", "id\n1\n2\n" + gained);
    landing.write("in/app.log", "id\n4\n");
    landing.loadOnce();
    Files.move(folder.resolve("in/app.log.1.gz"), folder.resolve("in/app.log.2.gz"));
    landing.loadOnce();
    assertThat(landing.rows("items", "id"))
        .containsExactlyInAnyOrderElementsOf(("1\n2\n4\n" + gained).lines().toList());
    assertThat(landing.files())
        .contains("app.log.2.gz loaded " + (2 + gained.lines().count()), "app.log loaded 1");

    Files.delete(folder.resolve("in/app.log.2.gz"));
    landing.loadOnce();
    assertThat(landing.rows("items", "id")).containsExactly("4");
  }

  @Test
  void compressedLogThatIsFirstSeenCutOffLoadsWhatItGainedOnceItIsWhole() throws IOException {
    Landing landing = new Landing(folder, "items: {path: in, format: csv, moved_files: follow}");
    Path log = landing.write("in/app.log", "id\n1\n");
    landing.loadOnce();
    Files.delete(log);
    List<String> ids = IntStream.rangeClosed(1, 2_000).mapToObj(Integer::toString).toList();
    String whole = "id\n" + String.join("\n", ids) + "\n";
    Path packed = gzip(landing, "in/app.log.1.gz", whole);
    FileTime written = Files.getLastModifiedTime(packed);
    Files.write(packed, Arrays.copyOf(Files.readAllBytes(packed), 2_000));
    Files.setLastModifiedTime(packed, written);
    landing.loadOnce();
    gzip(landing, "in/app.log.1.gz", whole);
    landing.loadOnce();

    assertThat(landing.rows("items", "id")).isEqualTo(ids);
  }

  @Test
  void compressedLogWhoseLastLineHasGrownIsAChangedFile() throws IOException {
    Landing landing =
        new Landing(folder, TAKES_BACK.replace("}", ", format: csv, moved_files: follow}"));
    Path log = landing.write("in/app.log", "id\n1\n2");
    landing.loadOnce();
    Files.delete(log);
    gzip(landing, "in/app.log.1.gz", "id\n1\n25\n");
    landing.loadOnce();

    assertThat(landing.rows("items", "id")).containsExactly("1", "25");
  }

  @Test
  void compressedLogThatIsNotFollowedGetsTheWarning() throws IOException {
    Landing landing = new Landing(folder, "items: {path: in, format: csv}");
    Path log = landing.write("in/app.log", "id\n1\n");
    landing.loadOnce();
    Files.delete(log);
    gzip(landing, "in/app.log.1.gz", "id\n1\n");
    landing.loadOnce();

    assertThat(landing.rows("items", "id")).containsExactly("1", "1");
    assertThat(landing.notices).anyMatch(notice -> notice.contains("app.log.1.gz has the bytes"));
  }

  @Test
  void archivedFileKeepsItsRowsAndARefusedOneIsLeftAlone() throws IOException {
    Landing landing =
        new Landing(folder, TAKES_BACK.replace("}", ", loaded_files: {move_to: done}}"));
    landing.write("in/2024/a.csv", "id\n1\n");
    landing.write("in/bad.json", "{\"id\" 2}\n");
    landing.loadOnce();
    landing.loadOnce();

    assertThat(folder.resolve("done/2024/a.csv")).hasContent("id\n1\n");
    assertThat(folder.resolve("in/2024/a.csv")).doesNotExist();
    assertThat(folder.resolve("in/bad.json")).exists();
    assertThat(landing.rows("items", "id")).containsExactly("1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"items: {path: in}", TAKES_BACK})
  void newFileWithTheNameOfAnArchivedOneIsLoadedBesideIt(String source) throws IOException {
    Landing landing = new Landing(folder, source.replace("}", ", loaded_files: {move_to: done}}"));
    for (int day = 1; day <= 3; day++) {
      landing.write("in/export.csv", "id\n" + day + "\n");
      landing.loadOnce();
    }
    landing.loadOnce();

    assertThat(landing.rows("items", "id")).containsExactly("1", "2", "3");
    assertThat(landing.files())
        .containsExactlyInAnyOrder(
            "export.csv~1 loaded 1", "export.csv~2 loaded 1", "export.csv loaded 1");
    assertThat(folder.resolve("done").toFile().list()).hasSize(3);
  }

  @Test
  void fileThatCouldNotBeArchivedIsStillCorrected() throws IOException {
    Landing landing =
        new Landing(folder, TAKES_BACK.replace("}", ", loaded_files: {move_to: done}}"));
    landing.write("done", "a file, where a folder should be");
    landing.write("in/a.csv", "id\n1\n");
    landing.loadOnce();
    landing.write("in/a.csv", "id\n2\n");
    landing.loadOnce();

    assertThat(landing.rows("items", "id")).containsExactly("2");
  }

  @Test
  void editThatOnlyArchivingFindsIsReported() throws IOException {
    Landing landing =
        new Landing(folder, "items: {path: in, loaded_files: {delete: true, after: 1 day}}");
    Path file = landing.write("in/a.csv", "id\n1\n");
    landing.loadOnce();
    FileTime written = Files.getLastModifiedTime(file);
    Files.setLastModifiedTime(Files.writeString(file, "id\n2\n"), written);

    landing.setClock(InstantSource.offset(InstantSource.system(), Duration.ofHours(25)));
    landing.loadOnce();
    landing.loadOnce();

    assertThat(file).exists();
    assertThat(landing.files()).containsExactly("a.csv changed 1");
  }

  @Test
  void fileIsNotArchivedBeforeItsTime() throws IOException {
    Landing landing =
        new Landing(folder, "items: {path: in, loaded_files: {delete: true, after: 1 day}}");
    Path file = landing.write("in/a.csv", "id\n1\n");
    landing.loadOnce();
    assertThat(file).exists();

    landing.setClock(InstantSource.offset(InstantSource.system(), Duration.ofHours(25)));
    landing.loadOnce();
    assertThat(file).doesNotExist();
  }

  private static Path gzip(Landing landing, String path, String content) throws IOException {
    Path file = landing.write(path, "");
    FileTime written = Files.getLastModifiedTime(file);
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(content.getBytes(UTF_8));
    }
    return Files.setLastModifiedTime(file, written);
  }
}
