package dev.medallion.watcher.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Whatever the bytes, a file is refused, or it gives exactly the rows that its survey counted. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ReaderFuzzTest {
  private static final byte[] NOISE =
      "\"\"\",,;;|\t\n\n\r {}[]:\\#=.-/0139eé\ufeff\uffff\0".getBytes(UTF_8);
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 600);

  @TempDir Path folder;
  private final Random random = new Random(Long.getLong("fuzz.seed", 7));

  @Test
  void damagedText() throws Exception {
    String csv = "sep=;\nTitle;;\n\nid;day;net\n1;25.03.2024 10:00;\"1.234,5\"\n2;;\"a\"\"\nb\"\n";
    fuzz(csv.getBytes(UTF_8));
    fuzz(csv.getBytes(java.nio.charset.StandardCharsets.UTF_16));
    fuzz(Surveyed.gzip(csv.getBytes(UTF_8)));
    fuzz("a, b, c\r\n1, \"x, y\", true\r\n2\r\n".getBytes(UTF_8));
    fuzz("a\tb\n\"x\" y\t1e5\n".getBytes(UTF_8));
    fuzz(
        "[{\"a\":1,\"b\":{\"c\":[1.5,null,\"\\u00e9\"]}},\n{\"A\":\"2024-01-01\"}]"
            .getBytes(UTF_8));
  }

  @Test
  void damagedParquet() throws Exception {
    for (WriterVersion version : WriterVersion.values()) {
      fuzz(
          ParquetFiles.write(
              folder,
              "required int32 n (DECIMAL(5,2)); optional binary s (STRING); repeated int64 r;",
              30,
              writer -> writer.withWriterVersion(version).withPageWriteChecksumEnabled(false),
              (row, i) ->
                  row.append("n", i)
                      .append("s", "v" + i % 3)
                      .append("r", (long) i)
                      .append("r", 1L)));
    }
  }

  private void fuzz(byte[] seed) throws IOException {
    for (int round = 0; round < ROUNDS; round++) {
      byte[] content = mutate(seed);
      try {
        Surveyed file = Surveyed.of(Surveyed.DETECTING, folder, "k=v/file", content);
        assertThat(file.rows()).hasSize((int) file.survey().rows());
      } catch (Refusal refusal) {
        assertThat(refusal.getMessage()).endsWith(".").doesNotContain("\n", "changed while");
      } catch (RuntimeException | IOException e) {
        throw new AssertionError("on " + HexFormat.of().formatHex(content), e);
      }
    }
  }

  private byte[] mutate(byte[] seed) {
    byte[] content =
        random.nextInt(8) == 0
            ? Arrays.copyOf(seed, 1 + random.nextInt(seed.length))
            : seed.clone();
    for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
      content[random.nextInt(content.length)] =
          random.nextInt(4) == 0 ? (byte) random.nextInt() : NOISE[random.nextInt(NOISE.length)];
    }
    return content;
  }
}
