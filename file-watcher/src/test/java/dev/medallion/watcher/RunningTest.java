package dev.medallion.watcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.Envelope;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class RunningTest {
  private static final String ITEMS = "items: {path: in}";

  @TempDir Path folder;

  @Test
  void folderThatComesLaterIsWatchedAtEveryDepth() throws IOException {
    Landing landing = new Landing(folder, ITEMS);
    try (Landing.Running running = landing.run()) {
      landing.awaitNotice("does not exist yet");
      Files.move(landing.write("staged/a.csv", "id\n1\n").getParent(), folder.resolve("in"));
      landing.awaitRows("items", 1);
      landing.write("in/x/y/b.csv.tmp", "id\n2\n");
      Files.move(folder.resolve("in/x/y/b.csv.tmp"), folder.resolve("in/x/y/b.csv"));
      landing.awaitRows("items", 2);
      assertThat(running.watcher().trouble()).isEmpty();
    }

    assertThat(landing.rows("items", "_source_file")).containsExactly("a.csv", "x/y/b.csv");
    assertThat(landing.envelopes("items"))
        .extracting(Envelope::scan)
        .isSorted()
        .doesNotHaveDuplicates();
    assertThat(landing.notices).hasSize(1);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void logThatIsHeldOpenLoadsItsCompleteLinesOnly() throws IOException {
    Landing landing = new Landing(folder, ITEMS);
    Path log = landing.write("in/log.csv", "id\n1\n");
    landing.loadOnce();

    try (Writer writer = Files.newBufferedWriter(log, StandardOpenOption.APPEND)) {
      writer.append("2\n3").flush();
      landing.loadOnce();
      assertThat(landing.rows("items", "id")).containsExactly("1", "2");
      assertThat(landing.notices).singleElement().asString().contains("only its complete lines");
      writer.append("4\n");
    }
    landing.append("in/log.csv", "");
    landing.loadOnce();

    assertThat(landing.rows("items", "id")).containsExactly("1", "2", "34");
    assertThat(landing.files()).containsExactly("log.csv loaded 3");
  }

  @Test
  void secondWatcherStopsTheFirst() throws IOException {
    Landing landing = new Landing(folder, ITEMS);
    landing.write("in/a.csv", "id\n1\n");
    Landing.Running first = landing.run();
    landing.awaitRows("items", 1);
    landing.loadOnce();
    Files.move(landing.write("b.csv", "id\n2\n"), folder.resolve("in/b.csv"));

    assertThatThrownBy(() -> first.end().get(60, TimeUnit.SECONDS))
        .cause()
        .isInstanceOf(MedallionException.class)
        .hasMessageContaining("Another file-watcher has taken over bronze.items");
    landing.loadOnce();
    assertThat(landing.rows("items", "id")).containsExactly("1", "2");
  }
}
