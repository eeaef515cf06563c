package dev.medallion.watcher.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.watcher.read.internal.Gaps;
import dev.medallion.watcher.read.internal.Gaps.Gap;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A file that is read in chunks, or without its gaps, must give what one thread makes of it. */
class ChunkedReadingTest {
  private static final int SEEDS = Integer.getInteger("seeds", 100);
  private static final int ONE_THREAD = Integer.MAX_VALUE;

  @TempDir Path folder;

  @Test
  void randomTextGivesTheSameRowsTypesWarningsAndRefusals() throws Exception {
    int inChunks = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      RandomText text = new RandomText(random);
      InputFile file = write(text.path(), text.start(), text.rows(2_500), text.end());
      long skip = random.nextBoolean() ? 0 : random.nextInt(2_500);
      FileReaders chunked = text.readers().inChunksOf(100 + random.nextInt(1_500));

      assertThat(outcome(chunked, file, skip))
          .as("seed %d", seed)
          .isEqualTo(outcome(text.readers().inChunksOf(ONE_THREAD), file, skip));
      inChunks +=
          survey(chunked, file).filter(read -> !((TextSurvey) read).skipped().isEmpty()).isPresent()
              ? 1
              : 0;
    }
    assertThat(inChunks).isGreaterThan(SEEDS / 3);
  }

  @Test
  void grownFileGivesTheSameWithoutItsGaps() throws Exception {
    int abridged = 0;
    for (int seed = 0; seed < SEEDS / 5; seed++) {
      Random random = new Random(seed);
      RandomText text = new RandomText(random);
      FileReaders readers = text.readers().inChunksOf(500 + random.nextInt(2_000));
      byte[] content = join(text.start(), text.plainRows(Content.HEAD_BYTES), text.rows(1_500));
      Survey last = survey(readers, write(text.path(), content)).orElse(null);
      Gaps gaps = last == null ? Gaps.NONE : Gaps.NONE.plus(last.gaps());
      long loaded = last == null ? 0 : last.rows() - last.setAside().footer();
      for (int growth = 0; growth < 3 && !gaps.ranges().isEmpty(); growth++) {
        content = join(content, text.rows(1 + random.nextInt(1_000)));
        Survey rest =
            readers.surveyWithout(gaps, write(text.path(), zeroed(content, gaps))).orElse(null);
        if (rest == null) {
          break;
        }
        List<Object> found =
            List.of(
                rest.rawSchema(),
                rest.lessons(),
                rest.rows() + gaps.rows(),
                rows(rest, loaded - gaps.rows()));

        Survey whole = readers.inChunksOf(ONE_THREAD).survey(write(text.path(), content));
        assertThat(found)
            .as("seed %d", seed)
            .isEqualTo(
                List.of(whole.rawSchema(), whole.lessons(), whole.rows(), rows(whole, loaded)));
        gaps = gaps.plus(rest.gaps());
        loaded = whole.rows() - whole.setAside().footer();
        abridged++;
      }
    }
    assertThat(abridged).isGreaterThan(SEEDS / 10);
  }

  @Test
  void markThatLeadsOnlyByItsSkippedValuesStillWins() throws Exception {
    String rows = "1;1.5\n".repeat(5_000) + "1;1,5\n".repeat(2_000);
    InputFile file = write("a.csv", ("id;amount\n" + rows).getBytes(UTF_8));

    assertThat(outcome(Surveyed.DETECTING.inChunksOf(200), file, 0))
        .isEqualTo(outcome(Surveyed.DETECTING, file, 0));
  }

  @Test
  void textOfOverAThousandColumnsIsLeftToOneThread() throws Exception {
    String header =
        IntStream.range(0, 1_001).mapToObj(i -> "c" + i).collect(joining(",", "", "\n"));
    InputFile file =
        write("a.csv", (header + ("1,".repeat(1_000) + "1\n").repeat(600)).getBytes(UTF_8));

    TextSurvey survey = (TextSurvey) Surveyed.DETECTING.inChunksOf(20_000).survey(file);

    assertThat(survey.rows()).isEqualTo(600);
    assertThat(survey.skipped()).isEmpty();
  }

  @Test
  void gapsFoundWithoutOthersAreJoinedWithThose() {
    Gaps known = new Gaps(List.of(new Gap(10, 20, 1), new Gap(40, 50, 2)), 1, 7);
    Gaps found =
        new Gaps(List.of(new Gap(5, 15, 4), new Gap(30, 35, 8), new Gap(60, 70, 16)), 2, 9);

    assertThat(known.plus(found))
        .isEqualTo(
            new Gaps(List.of(new Gap(5, 25, 5), new Gap(40, 55, 10), new Gap(80, 90, 16)), 2, 9));
  }

  @Test
  void parquetGivesTheSameInSlicesAlsoWhenDamaged() throws Exception {
    byte[] sound =
        ParquetFiles.write(
            folder,
            "required int64 id; optional binary day (STRING); optional double none;"
                + " repeated int32 list; optional double amount;",
            20_000,
            writer ->
                writer
                    .withRowGroupSize(100_000L)
                    .withPageSize(4_000)
                    .withCompressionCodec(CompressionCodecName.UNCOMPRESSED),
            (row, i) -> {
              row.append("id", (long) i).append("list", i % 3).append("amount", i / 4.0);
              if (i % 7 > 0) {
                row.append("day", i == 19_000 ? "13/01/2024" : "01/02/2024");
              }
            });
    Random random = new Random(1);
    for (int damage = 0; damage < 4; damage++) {
      byte[] content = sound.clone();
      random.ints(damage, 4, content.length).forEach(at -> content[at]++);
      InputFile file = write("a.parquet", content);

      assertThat(outcome(Surveyed.DETECTING.inChunksOf(100), file, 17L * damage))
          .isEqualTo(outcome(Surveyed.DETECTING, file, 17L * damage));
    }
  }

  private static List<Object> outcome(FileReaders readers, InputFile file, long skip)
      throws IOException {
    try {
      Survey survey = readers.survey(file);
      return List.of(
          survey.parts(),
          survey.lessons(),
          survey.warnings(),
          survey.setAside(),
          rows(survey, skip));
    } catch (Refusal refusal) {
      return List.of(refusal.getMessage(), refusal.option());
    }
  }

  private static Optional<Survey> survey(FileReaders readers, InputFile file) throws IOException {
    try {
      return Optional.of(readers.survey(file));
    } catch (Refusal refusal) {
      return Optional.empty();
    }
  }

  /** Each record's bytes. */
  private static List<String> rows(Survey survey, long skip) throws Refusal, IOException {
    List<String> rows = new ArrayList<>();
    AvroOutput out = new AvroOutput();
    survey.read(
        skip,
        new RawRows() {
          @Override
          public AvroOutput beginRow() {
            out.reset();
            return out;
          }

          @Override
          public void endRow() {
            rows.add(new String(out.toByteArray(), StandardCharsets.ISO_8859_1));
          }
        });
    return rows;
  }

  private static byte[] zeroed(byte[] content, Gaps gaps) {
    byte[] copy = content.clone();
    gaps.ranges().forEach(gap -> Arrays.fill(copy, (int) gap.from(), (int) gap.to(), (byte) 0));
    return copy;
  }

  private InputFile write(String path, byte[]... parts) throws IOException {
    byte[] content = join(parts);
    return new InputFile(Files.write(folder.resolve("input"), content), content.length, path);
  }

  private static byte[] join(byte[]... parts) {
    AvroOutput all = new AvroOutput();
    Arrays.stream(parts).forEach(part -> all.copy(part, 0, part.length));
    return all.toByteArray();
  }
}
