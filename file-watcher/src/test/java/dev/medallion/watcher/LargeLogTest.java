package dev.medallion.watcher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.text.RawLayout;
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

  @Test
  void gapsAreNotTrustedUnderOptionsThatWereEditedWhileTheFileWasChanged() throws IOException {
    Landing landing = new Landing(folder, "log: {path: in, null_values: [none]}");
    String text = "id,text\n" + lines(1, ROWS).replace("\n3000,", "\nnone,");
    landing.write("in/a.csv", text);
    landing.loadOnce();
    landing.write("in/a.csv", "id,text\n");
    landing.loadOnce();
    landing.define("log: {path: in}");
    landing.write("in/a.csv", text);
    landing.loadOnce();
    landing.append("in/a.csv", lines(ROWS + 1, ROWS + 1));
    landing.loadOnce();

    byte[] last = landing.kafka.records(landing.rawTopic("log")).get(ROWS).value();
    RawLayout layout = RawLayout.of(landing.deployment().schemas().schemaOf(last));
    assertThat(layout.columns().get(0).inferred()).isEqualTo(ColumnType.STRING);
  }

  private static String lines(int first, int last) {
    return IntStream.rangeClosed(first, last)
        .mapToObj(row -> row + "," + "word ".repeat(80) + "\n")
        .collect(Collectors.joining());
  }
}
