package dev.medallion.watcher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.watcher.ledger.Ledger;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LargeLogTest {
  private static final int ROWS = 6_000;

  @TempDir Path folder;

  @Test
  void laterRunsNumberNewRowsByTheGapsInTheLedger() throws IOException {
    Landing landing = new Landing(folder, "log: {path: in}");
    landing.write("in/a.csv", "id,text\n" + lines(1, ROWS));
    landing.loadOnce();
    for (int row = ROWS + 1; row <= ROWS + 2; row++) {
      landing.append("in/a.csv", lines(row, row));
      landing.loadOnce();
    }

    assertThat(landing.rows("log", "id", "_source_row"))
        .isEqualTo(IntStream.rangeClosed(1, ROWS + 2).mapToObj(row -> row + " " + row).toList());
    Ledger ledger = Ledger.read(landing.deployment(), new TableName(Layer.BRONZE, "log"));
    assertThat(ledger.file("a.csv").loaded().reading().checkpoint().gaps().rows())
        .isGreaterThan(ROWS / 2);
  }

  private static String lines(int first, int last) {
    return IntStream.rangeClosed(first, last)
        .mapToObj(row -> row + "," + "word ".repeat(80) + "\n")
        .collect(Collectors.joining());
  }
}
