package dev.medallion.watcher.feed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.watcher.ledger.Stamp;
import dev.medallion.watcher.origin.Origin;
import dev.medallion.watcher.origin.SeenFile;
import dev.medallion.watcher.read.FileReaders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.InstantSource;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExaminerTest {
  @TempDir Path folder;

  @Test
  void fileThatVanishedOrChangedSinceItsListingIsNotJudged() throws IOException {
    Path file = Files.writeString(folder.resolve("a.csv"), "id\n\"open");
    SeenFile listed = seen(file);
    Files.writeString(file, "\"\n", StandardOpenOption.APPEND);
    assertThat(examine(listed)).isEqualTo(new Finding.Moved());

    Files.delete(file);
    assertThat(examine(listed)).isEqualTo(new Finding.Moved());
  }

  @Test
  void unreadableFileIsRefusedWithoutADigestSoThatItIsTriedAgain() throws IOException {
    // Permissions do not stop root, but nobody can read a folder as a file.
    Path unreadable = Files.createDirectories(folder.resolve("a.csv/inside")).getParent();

    assertThat(examine(seen(unreadable)))
        .isInstanceOfSatisfying(
            Finding.Refused.class,
            refused -> {
              assertThat(refused.digest()).isNull();
              assertThat(refused.reason()).startsWith("it cannot be read (");
            });
  }

  private static SeenFile seen(Path file) {
    return new SeenFile("a.csv", new Stamp(0, 0, ""), file).again().orElseThrow();
  }

  private Finding examine(SeenFile file) throws IOException {
    Pipeline pipeline =
        PipelineFile.parse(
            "{name: p, lake: lake, bronze: {t: {path: in}}}", folder.resolve("pipeline.yaml"));
    BronzeTable table = pipeline.tables(BronzeTable.class).get(0);
    try (Origin origin =
        Origin.of(
            pipeline, table.name(), folder.toString(), path -> Optional.empty(), message -> {})) {
      FileReaders readers = new FileReaders(table, pipeline.limits(), pipeline.timezone());
      return new Examiner(
              new CheckRules(origin, Judge.of(table, pipeline.limits()), InstantSource.system()),
              readers,
              new PartialLines())
          .examine(new Arrival(file, Arrival.State.SETTLED), null);
    }
  }
}
