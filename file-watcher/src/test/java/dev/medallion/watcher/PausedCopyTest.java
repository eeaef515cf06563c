package dev.medallion.watcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.http.WebServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that end within a line. The watcher's clock runs ahead, so that no test waits it out. */
class PausedCopyTest {
  private static final String CUT = "id,amount\n2,2000\n3,3";
  private static final String REST = "000\n4,4000\n";

  @TempDir Path folder;
  private volatile Duration ahead = Duration.ofSeconds(6);
  private volatile String served = "id,amount\n2,2000\n";

  @Test
  void runningWatcherHoldsTheLastLineUntilTheCopyGoesOn() throws IOException {
    Landing landing = landing("in");
    append("in/a.csv", CUT);
    try (Landing.Running running = landing.run()) {
      landing.awaitNotice("ends within a line");
      assertThat(landing.rows("items", "amount")).containsExactly("2000");
      append("in/a.csv", REST);
      landing.awaitRows("items", 3);
      assertThat(running.watcher().outcome().changed()).isZero();
    }

    assertThat(landing.rows("items", "amount")).containsExactly("2000", "3000", "4000");
    assertThat(landing.files()).containsExactly("a.csv loaded 3");
  }

  @Test
  void runningWatcherLoadsTheLastLineOfAFileThatStaysTheSame() throws IOException {
    Landing landing = landing("in");
    append("in/a.csv", CUT);
    try (Landing.Running running = landing.run()) {
      landing.awaitNotice("ends within a line");
      ahead = Duration.ofSeconds(61);
      landing.awaitRows("items", 2);
      assertThat(running.watcher().trouble()).isEmpty();
    }

    assertThat(landing.rows("items", "amount")).containsExactly("2000", "3");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void fileThatIsRenamedIntoPlaceIsNotHeld() throws IOException {
    Landing landing = landing("in");
    landing.write("in/first.csv", "id,amount\n1,1000\n");
    try (Landing.Running running = landing.run()) {
      landing.awaitRows("items", 1);
      Files.move(append("a.csv", CUT), folder.resolve("in/a.csv"));
      landing.awaitRows("items", 3);
      assertThat(running.watcher().trouble()).isEmpty();
    }

    assertThat(landing.notices).isEmpty();
  }

  /** As unzip leaves the files of an archive that was made in a time zone to the east. */
  @Test
  @EnabledOnOs(OS.LINUX)
  void fileThatWasGivenAFutureDateIsNotHeld() throws IOException {
    Landing landing = landing("in");
    Files.setLastModifiedTime(
        append("in/a.csv", CUT), FileTime.from(Instant.now().plus(Duration.ofHours(8))));
    try (Landing.Running running = landing.run()) {
      landing.awaitRows("items", 2);
      assertThat(running.watcher().trouble()).isEmpty();
    }

    assertThat(landing.notices).isEmpty();
  }

  @Test
  void singleRunLoadsAWholeFileWithNoLastLineEndInItsTurn() throws IOException {
    Landing landing = landing("in");
    append("in/a.csv", CUT);
    append("in/b.csv", "id,amount\n4,4000\n");
    ahead = Duration.ofSeconds(9);

    landing.loadOnce();

    assertThat(landing.rows("items", "amount")).containsExactly("2000", "3", "4000");
    assertThat(landing.notices).isEmpty();
  }

  @Test
  void singleRunLeavesTheLastLineOfAGrownFileToALaterOne() throws IOException {
    Landing landing = landing("in");
    append("in/a.csv", "id,amount\n1,1000\n");
    landing.loadOnce();
    append("in/a.csv", "2,2000\n3,3");
    ahead = Duration.ofMinutes(5);
    landing.loadOnce();
    landing.loadOnce();
    assertThat(landing.rows("items", "amount")).containsExactly("1000", "2000");
    assertThat(landing.notices).hasSize(2).allMatch(notice -> notice.contains("within a line"));

    append("in/a.csv", REST);
    landing.loadOnce();

    assertThat(landing.rows("items", "amount")).containsExactly("1000", "2000", "3000", "4000");
  }

  @Test
  void lastLineThatSeveralRunsHaveLeftLoadsOnceTheFileHasRested() throws IOException {
    Landing landing = landing("in");
    append("in/a.csv", "id,amount\n1,1000\n");
    landing.loadOnce();
    append("in/a.csv", "3,3");
    landing.loadOnce();
    landing.loadOnce();
    assertThat(landing.rows("items", "amount")).containsExactly("1000");

    ahead = Duration.ofMinutes(11);
    landing.loadOnce();

    assertThat(landing.rows("items", "amount")).containsExactly("1000", "3");
  }

  @Test
  void heldLineOfAChangedFileThatIsPutRightLoadsLater() throws IOException {
    Landing landing = landing("in");
    Path file = append("in/a.csv", "id,amount\n1,1000\n");
    landing.loadOnce();
    Files.writeString(file, "id,amount\n9,9\n");
    landing.loadOnce();
    Files.writeString(file, "id,amount\n1,1000\n3,3");
    landing.loadOnce();

    ahead = Duration.ofMinutes(11);
    landing.loadOnce();

    assertThat(landing.rows("items", "amount")).containsExactly("1000", "3");
  }

  @ParameterizedTest
  @ValueSource(ints = {9_900, 30_000})
  void singleRunLooksAgainBeforeItTakesALastLineForWhole(int ageInMillis) {
    Instant written = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    Iterator<String> versions = List.of(CUT, CUT + REST).iterator();
    try (WebServer server = serve(written, versions::next)) {
      Landing landing = landing(server.url() + "/a.csv");
      landing.setClock(InstantSource.fixed(written.plusMillis(ageInMillis)));

      landing.loadOnce();

      assertThat(landing.rows("items", "amount")).containsExactly("2000", "3000", "4000");
    }
  }

  @Test
  void lastLineOfAWebFileIsHeldAndLoadsLaterThoughItsTagIsTheSame() {
    try (WebServer server = serve(Instant.now(), () -> served)) {
      Landing landing = landing(server.url() + "/a.csv");
      landing.loadOnce();
      served = "id,amount\n2,2000\n3,3000\n4,4";
      landing.loadOnce();
      assertThat(landing.rows("items", "amount")).containsExactly("2000", "3000");

      ahead = Duration.ofMinutes(11);
      landing.loadOnce();
      assertThat(landing.rows("items", "amount")).containsExactly("2000", "3000", "4");
    }
  }

  private static WebServer serve(Instant written, Supplier<String> file) {
    String modified = DateTimeFormatter.RFC_1123_DATE_TIME.format(written.atOffset(ZoneOffset.UTC));
    return new WebServer(
        "The files",
        new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
        request -> {
          String content = file.get();
          request.getResponseHeaders().add("Last-Modified", modified);
          request.getResponseHeaders().add("ETag", "\"" + content.length() + "\"");
          return new WebServer.Answer(200, "text/csv", content);
        });
  }

  private Landing landing(String path) {
    Landing landing = new Landing(folder, "items: {path: \"" + path + "\"}");
    landing.setClock(() -> Instant.now().plus(ahead));
    return landing;
  }

  /** As a copy does it: in place, and with the time of the write. */
  private Path append(String path, String text) throws IOException {
    Path file = folder.resolve(path);
    Files.createDirectories(file.getParent());
    return Files.write(
        file, text.getBytes(UTF_8), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }
}
