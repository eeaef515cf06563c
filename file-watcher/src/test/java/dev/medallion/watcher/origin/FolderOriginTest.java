package dev.medallion.watcher.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class FolderOriginTest {
  @TempDir Path home;

  @Test
  void globIsRelativeToItsFixedFolder() throws IOException {
    write("in/2024/a.csv", "in/2024/b.txt", "in/c.csv");

    assertThat(paths("in/*/*.csv")).containsExactly("2024/a.csv");
  }

  @Test
  void pathThatExistsIsNeverAGlob() throws IOException {
    write("in[1]/a.csv", "in1/b.csv", "in[1]/s[1].csv", "in[1]/s1.csv", "in[1]/_named.csv");

    assertThat(paths("in[1]")).containsExactly("a.csv", "s1.csv", "s[1].csv");
    assertThat(paths("in[1]/s[1].csv")).containsExactly("s[1].csv");
    assertThat(paths("in[1]/a*")).containsExactly("a.csv");
    assertThat(paths("in[1]/_named.csv")).containsExactly("_named.csv");
  }

  @Test
  void lakeAndStateNeverLoad() throws IOException {
    write("a.csv", "lake/bronze/t/part.csv", "state/log.csv", "in/b.csv");
    Files.createSymbolicLink(home.resolve("in/tables"), home.resolve("lake/bronze"));

    assertThat(paths("**/*.csv")).containsExactly("a.csv", "in/b.csv");
  }

  @Test
  void linksAreFollowedWithoutLoops() throws IOException {
    write("in/a/1.csv", "outside/2.csv");
    Files.createSymbolicLink(home.resolve("in/out"), home.resolve("outside"));
    Files.createSymbolicLink(home.resolve("outside/back"), home.resolve("in"));
    Files.createSymbolicLink(home.resolve("in/a/up"), home);
    Files.createSymbolicLink(home.resolve("in/file.csv"), home.resolve("outside/2.csv"));
    Files.createSymbolicLink(home.resolve("in/broken.csv"), home.resolve("nothing"));

    assertThat(paths("in")).containsExactly("a/1.csv", "file.csv", "out/2.csv");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void nameIsTheSameInEveryLocale() throws IOException {
    write("in/.keep");
    Files.createFile(Path.of(URI.create(home.toUri() + "in/caf%C3%A9.csv")));
    Files.createFile(Path.of(URI.create(home.toUri() + "in/latin%E9.csv")));

    assertThat(paths("in")).containsExactly("café.csv", "latin%E9.csv");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void renamedFileIsWholeAndOneWrittenInPlaceMayNotBe() throws IOException {
    write("in/deep/.keep", "staged.csv");
    try (FolderOrigin folder = folder("in")) {
      folder.startWatching();
      Heard heard = Heard.listing(folder);
      write("in/written.csv");
      Files.move(home.resolve("staged.csv"), home.resolve("in/deep/renamed.csv"));
      for (int i = 0; i < 5 && heard.seen.size() + heard.delivered.size() < 2; i++) {
        assertThat(folder.awaitChanges(Duration.ofSeconds(5), heard)).isTrue();
      }

      assertThat(heard.delivered).containsOnlyKeys("deep/renamed.csv");
      assertThat(heard.seen).containsOnlyKeys("written.csv");
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void floodOfNoticesCallsForAListingUnlessEveryFileIsHeardOf() throws IOException {
    write("in/.keep");
    try (FolderOrigin folder = folder("in")) {
      folder.startWatching();
      Heard heard = Heard.listing(folder);
      for (int i = 0; i < 5000; i++) {
        Files.createFile(home.resolve("in/" + i));
      }

      // The notices are more than are kept, unless their thread hands them over in several parts.
      boolean complete = true;
      for (int part = 0; part < 10 && complete && heard.seen.size() < 5000; part++) {
        complete = folder.awaitChanges(Duration.ofSeconds(5), heard);
      }

      assertThat(!complete || heard.seen.size() >= 5000).isTrue();
      assertThat(folder.restAfter(Duration.ofMillis(500))).isEqualTo(Duration.ofSeconds(100));
    }
  }

  private Set<String> paths(String location) throws IOException {
    try (FolderOrigin folder = folder(location)) {
      return Heard.listing(folder).seen.keySet();
    }
  }

  private FolderOrigin folder(String location) {
    Pipeline pipeline =
        PipelineFile.parse(
            "{name: p, lake: lake, state: state, bronze: {t: {path: in}}}",
            home.resolve("pipeline.yaml"));
    Warnings warnings = new Warnings(new TableName(Layer.BRONZE, "t"), message -> {});
    return new FolderOrigin(
        pipeline,
        home + "/" + location,
        path -> Optional.empty(),
        new FolderLogs(false, warnings),
        warnings);
  }

  private void write(String... paths) throws IOException {
    for (String path : paths) {
      Files.createDirectories(home.resolve(path).getParent());
      Files.writeString(home.resolve(path), "id\n1\n");
    }
  }
}
