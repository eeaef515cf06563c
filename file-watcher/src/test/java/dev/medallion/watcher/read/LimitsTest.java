package dev.medallion.watcher.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.ReadOptions;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LimitsTest {
  private static final FileReaders SMALL =
      Surveyed.readers(ReadOptions.DETECT, new Limits(1000, 3, 4, 200, 100));

  @TempDir Path folder;

  @Test
  void aRowPastItsSizeIsRefused() throws Exception {
    assertThat(read("a\n" + "x".repeat(1000)).rows()).hasSize(1);
    assertRefused(
        "a,b\nx,y\n" + "x".repeat(600) + "," + "é".repeat(300),
        "row 2 (line 3)",
        "limits.row_size");
    assertRefused(
        "a\n\"" + "x\n".repeat(100_000),
        "row 1 (line 2): a quote is never closed",
        "limits.row_size");
    assertRefused("{\"a\":\"" + "x".repeat(100_000) + "\"}", "row 1", "limits.row_size");
    assertRefused("{\"a\":[" + "1,".repeat(100_000) + "1]}", "row 1", "limits.row_size");
  }

  @Test
  void tooManyColumnsAreRefusedButNotEmptyFieldsPastThem() throws Exception {
    assertThat(read("a,b,c,,,\n1,2,3,,,").rows()).containsExactly("1|2|3");
    assertRefused("a,b,c,d\n1,2,3,4", "line 1", "limits.columns");
    assertRefused("a,".repeat(20_000) + "\n1", "line 1", "limits.columns");
    byte[] padded = ("a,b" + ",".repeat(20_000) + "\n1,2").getBytes(UTF_8);
    assertThat(Surveyed.of(Surveyed.DETECTING, folder, "a", padded).rows()).containsExactly("1|2");
    assertRefused("{\"a\":1,\"b\":1}\n{\"c\":1,\"d\":1}", "row 2", "limits.columns");
  }

  @Test
  void deepNestingIsRefused() throws Exception {
    assertThat(read("{\"a\":[[[1]]]}").rows()).containsExactly("[[[1]]]");
    assertRefused("{\"a\":[[[[1]]]]}", "row 1", "limits.json_nesting");
  }

  @Test
  void aGzipBombIsRefusedBeforeItsRowsAreRead() throws Exception {
    byte[] member = Surveyed.gzip("x\n".repeat(8 << 20).getBytes(UTF_8));
    ByteArrayOutputStream bomb = new ByteArrayOutputStream();
    for (int i = 0; i < 200; i++) {
      bomb.write(member);
    }
    assertThatThrownBy(() -> Surveyed.of(SMALL, folder, "a.gz", bomb.toByteArray()))
        .hasMessageStartingWith("it cannot be unpacked")
        .hasMessageEndingWith("limits.gzip_expansion.");
  }

  private void assertRefused(String text, String place, String limit) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(Refusal.class)
        .hasMessageStartingWith(place)
        .hasMessageContaining(limit);
  }

  private Surveyed read(String text) throws Exception {
    return Surveyed.of(SMALL, folder, "a", text.getBytes(UTF_8));
  }
}
