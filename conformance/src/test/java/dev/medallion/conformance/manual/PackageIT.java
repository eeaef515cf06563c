package dev.medallion.conformance.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Jvm;
import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Prerequisites;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Unpacks the package outside the checkout, and follows the README and the tutorial with it. */
class PackageIT {
  private static final Pattern SHELL_BLOCK = Pattern.compile("(?s)```sh\n(.*?)```");
  private static final Pattern LINK_TO_FILE = Pattern.compile("]\\(([\\w./-]+)[#)]");
  private static final List<String> TOOLS =
      List.of(
          "bash",
          "env",
          "dirname",
          "readlink",
          "cksum",
          "cut",
          "mkdir",
          "mv",
          "rm",
          "cat",
          "sed",
          "tail");

  @TempDir static Path folder;
  private static Path home;

  @BeforeAll
  static void unpack() throws Exception {
    home = Files.createDirectory(folder.resolve("a path with spaces"));
    try (DirectoryStream<Path> built =
        Files.newDirectoryStream(Path.of("../packaging/target"), "medallion-*.tar.gz")) {
      String archive = built.iterator().next().toString();
      ProcessBuilder tar =
          new ProcessBuilder("tar", "xzf", archive, "--strip-components=1", "-C", home.toString());
      Outcome.of(tar, folder, Duration.ofMinutes(5)).assertSucceeded();
    }
    // The only programs within reach: no Maven and no compiler.
    Path tools = Files.createDirectory(folder.resolve("tools"));
    for (String tool : TOOLS) {
      Files.createSymbolicLink(
          tools.resolve(tool),
          Prerequisites.require(Prerequisites.onPath(tool), tool + " is missing"));
    }
    Files.createSymbolicLink(tools.resolve("java"), Jvm.PROGRAM);
    Files.createSymbolicLink(tools.resolve("medallion"), home.resolve("bin/medallion"));
    Files.createSymbolicLink(home.resolve("medallion"), Path.of("bin/medallion"));
  }

  @Test
  void readmeRunsTheTaxiExample() throws Exception {
    String commands =
        shellBlocks("../README.md")
            .lines()
            .filter(line -> line.startsWith("./medallion") && !line.contains("dashboard"))
            .collect(Collectors.joining("\n"));
    assertThat(run(commands, home))
        .contains("Loaded 3,000 rows from 3 files", "gold.busiest_hours", "revenue");
  }

  @Test
  void tutorialGivesWhatItSays() throws Exception {
    Path empty = Files.createDirectory(folder.resolve("tutorial"));
    assertThat(run(shellBlocks("../docs/tutorial.md"), empty))
        .containsSubsequence(
            "North",
            "1250.5",
            "South",
            "80.0",
            "positive",
            "WINTER",
            "place",
            "North",
            "92.6",
            "South",
            "7.4",
            "North",
            "60.4",
            "South",
            "39.6",
            "North",
            "1245.5",
            "Removed");
    assertThat(empty.resolve("lake")).doesNotExist();
  }

  @Test
  void holdsItsVersionCompletionSchemaAndLicence() throws Exception {
    assertThat(
            run(
                "medallion --version; source completion/medallion.bash; complete -p medallion",
                home))
        .containsPattern("medallion \\d+\\.\\d+\\.\\d+")
        .contains("_complete_medallion");
    assertThat(List.of("pipeline.schema.json", "LICENSE", "bin/medallion.cmd"))
        .allMatch(name -> Files.exists(home.resolve(name)));
  }

  @Test
  void holdsEveryFileThatItsManualLinksTo() throws Exception {
    try (Stream<Path> files = Files.walk(home)) {
      for (Path page : files.filter(file -> file.toString().endsWith(".md")).toList()) {
        assertThat(LINK_TO_FILE.matcher(Files.readString(page)).results().map(l -> l.group(1)))
            .as("the links of %s", home.relativize(page))
            .allMatch(link -> Files.exists(page.resolveSibling(link)));
      }
    }
  }

  private static String shellBlocks(String page) throws IOException {
    return SHELL_BLOCK
        .matcher(Files.readString(Path.of(page)))
        .results()
        .map(block -> block.group(1))
        .collect(Collectors.joining());
  }

  private static String run(String script, Path in) throws Exception {
    ProcessBuilder shell = new ProcessBuilder("bash", "-ec", script).directory(in.toFile());
    shell.environment().clear();
    shell.environment().put("PATH", folder.resolve("tools").toString());
    shell.environment().put("XDG_CACHE_HOME", folder.resolve("cache").toString());
    shell.environment().put("MEDALLION_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    Outcome outcome = Outcome.of(shell, folder, Duration.ofMinutes(10));
    outcome.assertSucceeded();
    return outcome.out();
  }
}
