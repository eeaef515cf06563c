package dev.medallion.watcher.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.watcher.ledger.Digest;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileBytesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void lineEndsAreFoundInEveryEncoding(Charset charset) throws IOException {
    byte[] bytes = "\uFEFFid\r\n1\r\n23".getBytes(charset);
    Path file = Files.write(folder.resolve("a"), bytes);

    assertThat(FileBytes.completeLines(file, bytes.length))
        .isEqualTo("\uFEFFid\r\n1\r\n".getBytes(charset).length);
    assertThat(extendsLine(file, "\uFEFFid\r\n1".getBytes(charset))).isFalse();
    assertThat(extendsLine(file, "\uFEFFid\r\n1\r\n".getBytes(charset))).isFalse();
    assertThat(extendsLine(file, "\uFEFFid\r\n1\r\n2".getBytes(charset))).isTrue();
  }

  @Test
  void digestIsTheSameWhereverTheLoadedPartEnds() throws IOException {
    Random random = new Random(7);
    byte[] bytes = new byte[400_000];
    random.nextBytes(bytes);
    Path file = Files.write(folder.resolve("a"), bytes);

    for (int i = 0; i < 20; i++) {
      Digest start = FileBytes.digest(file, random.nextInt(bytes.length));
      FileBytes whole = FileBytes.of(file, bytes.length, start);
      assertThat(whole.startsAsLoaded()).isTrue();
      assertThat(whole.digest()).isEqualTo(FileBytes.digest(file, bytes.length));
    }
  }

  private static boolean extendsLine(Path file, byte[] loaded) throws IOException {
    return FileBytes.of(file, Files.size(file), FileBytes.digest(file, loaded.length))
        .extendsLastLine();
  }
}
