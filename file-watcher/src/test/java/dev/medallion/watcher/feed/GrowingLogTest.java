package dev.medallion.watcher.feed;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.dynatrace.hash4j.hashing.HashStream64;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.Stamp;
import dev.medallion.watcher.origin.FileBytes;
import dev.medallion.watcher.origin.Origin;
import dev.medallion.watcher.origin.SeenFile;
import dev.medallion.watcher.read.FileReaders;
import dev.medallion.watcher.read.RawRows;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What is checked of a large file when it grows. Here 3 MB count as large. */
class GrowingLogTest {
  private static final int ROWS = 30_000;
  private static final String HEADER = "id,text\n";
  private static final int ROW_BYTES = row(0).length();

  /** It lies in a gap, and between two samples. */
  private static final int UNSAMPLED_ROW = 15_000;

  private static final Verdict EDITED =
      new Verdict.Changed("the part that was loaded is different now");

  @TempDir Path folder;
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private Path log;
  private Examiner examiner;
  private FileEntry entry;
  private int rows;

  @AfterEach
  void close() {
    if (examiner != null) {
      examiner.origin().close();
    }
  }

  @Test
  void appendedRowsAreReadWithoutTheMiddleOfTheFile() throws Exception {
    start("");
    for (int round = 0; round < 3; round++) {
      int before = rows;
      append(2);
      Finding.Loadable found = load();

      assertThat(found.check().isSampled()).isTrue();
      assertThat(found.digest()).isEqualTo(FileBytes.digest(log, Files.size(log)));
      assertThat(found.survey().rows()).isEqualTo(rows);
      assertThat(ids(found)).containsExactly(100_000 + before, 100_001 + before);
    }
    append(1);
    assertThat(examiner.checks().bytesToRead(seen(), entry)).isLessThan(1 << 20);
  }

  @Test
  void editInAPartThatIsReadAgainIsFoundAtOnce() throws Exception {
    for (int edited : List.of(0, ROWS - 1)) {
      start("");
      edit(edited);
      append(1);

      assertThat(verdict()).isEqualTo(EDITED);
    }
  }

  @Test
  void editThatMovesLaterBytesIsFoundAtOnce() throws Exception {
    start("");
    Files.writeString(log, Files.readString(log).replace(row(UNSAMPLED_ROW), "1,longer" + row(0)));

    assertThat(verdict()).isEqualTo(EDITED);
  }

  @Test
  void editWithoutGrowthIsFoundAtOnce() throws Exception {
    start("");
    edit(UNSAMPLED_ROW);

    assertThat(verdict()).isEqualTo(EDITED);
  }

  @Test
  void otherFileUnderTheSameNameIsCheckedInFull() throws Exception {
    start("");
    Files.move(Files.copy(log, folder.resolve("next")), log, StandardCopyOption.REPLACE_EXISTING);
    edit(UNSAMPLED_ROW);
    append(1);

    assertThat(verdict()).isEqualTo(EDITED);
  }

  @Test
  void editBetweenSamplesIsFoundWithinHalfADayEvenIfTheFileIsThenStill() throws Exception {
    start("");
    edit(UNSAMPLED_ROW);
    append(1);
    assertThat(ids(load())).containsExactly(100_000 + ROWS);
    assertThat(examiner.checks().isOverdue(entry)).isFalse();

    now = now.plus(Duration.ofHours(12));

    assertThat(examiner.checks().isOverdue(entry)).isTrue();
    assertThat(verdict()).isEqualTo(EDITED);
  }

  @Test
  void editBetweenSamplesIsFoundOnceTheFileHasGrownByAQuarter() throws Exception {
    start("");
    edit(UNSAMPLED_ROW);
    append(ROWS / 5);
    load();
    append(ROWS / 10);

    assertThat(verdict()).isEqualTo(EDITED);
  }

  @Test
  void sourceThatExpectsEditsHashesAllButSurveysOnlyTheRest() throws Exception {
    start(", changed_files: replace");
    append(1);
    Finding.Loadable found = load();
    assertThat(found.check().isSampled()).isFalse();
    assertThat(found.survey()).isInstanceOf(ShiftedSurvey.class);

    edit(UNSAMPLED_ROW);
    append(1);
    assertThat(load().verdict()).isEqualTo(new Verdict.Replace());
  }

  @Test
  void faultInNewRowsIsReportedWithItsPlaceInTheWholeFile() throws Exception {
    start("");
    Files.writeString(log, "1,\"open\n", StandardOpenOption.APPEND);

    assertThat(((Finding.Refused) examine()).reason())
        .startsWith("row 30001 (line 30002): a quote");
  }

  @Test
  void checkpointShowsNoValues() throws Exception {
    start("");
    byte[] state = Base64.getDecoder().decode(entry.loaded().reading().checkpoint().hashState());

    assertThat(new String(state, ISO_8859_1)).doesNotContain("secret");
  }

  @Test
  void everyBitOfTheMaskBearsOnTheStoredState() {
    HashStream64 hash = Hashing.xxh3_64().hashStream().putString("secret");
    Set<String> states = new HashSet<>();
    for (int bit = 0; bit < Long.SIZE; bit++) {
      states.add(new FileSamples(0, 1L << bit).masked(hash));
    }

    assertThat(states).hasSize(Long.SIZE);
  }

  private void start(String keys) throws Exception {
    Pipeline pipeline =
        PipelineFile.parse(
            "{name: p, lake: lake, bronze: {t: {path: in" + keys + "}}}", folder.resolve("p.yaml"));
    BronzeTable table = pipeline.tables(BronzeTable.class).get(0);
    Origin origin =
        Origin.of(pipeline, table.name(), folder.toString(), path -> Optional.empty(), told -> {});
    examiner =
        new Examiner(
            new CheckRules(origin, Judge.of(table, pipeline.limits()), () -> now, 1 << 20),
            new FileReaders(table, pipeline.limits(), pipeline.timezone()),
            new PartialLines());
    log = Files.writeString(folder.resolve("a.csv"), HEADER);
    entry = null;
    rows = 0;
    append(ROWS);
    load();
  }

  private static String row(int number) {
    return (100_000 + number) + "," + "secret ".repeat(13) + "x\n";
  }

  private void append(int count) throws IOException {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < count; i++) {
      text.append(row(rows++));
    }
    Files.writeString(log, text, StandardOpenOption.APPEND);
  }

  private void edit(int number) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(log.toFile(), "rw")) {
      file.seek(HEADER.length() + (long) number * ROW_BYTES);
      file.write('9');
    }
  }

  private SeenFile seen() {
    return new SeenFile("a.csv", new Stamp(0, 0, ""), log).again().orElseThrow();
  }

  private Finding examine() throws IOException {
    return examiner.examine(new Arrival(seen(), Arrival.State.SETTLED), entry);
  }

  private Verdict verdict() throws IOException {
    return ((Finding.Judged) examine()).verdict();
  }

  private Finding.Loadable load() throws IOException {
    Finding.Loadable found = (Finding.Loadable) examine();
    Loaded loaded =
        new Loaded(found.digest(), found.survey().rows(), true, true, 0, found.reading());
    long options = examiner.checks().judge().options();
    entry =
        new FileEntry(
            FileEntry.Status.LOADED, seen().stamp(), found.digest(), options, loaded, null);
    return found;
  }

  private static List<Integer> ids(Finding.Loadable found) throws Exception {
    List<Integer> ids = new ArrayList<>();
    AvroOutput out = new AvroOutput();
    found
        .survey()
        .read(
            found.skipRows(),
            new RawRows() {
              @Override
              public AvroOutput beginRow() {
                out.reset();
                return out;
              }

              @Override
              public void endRow() {
                AvroInput in = new AvroInput();
                in.reset(out.array(), 1);
                ids.add(Integer.valueOf(in.readString()));
              }
            });
    return ids;
  }
}
