package dev.medallion.conformance.manual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Prerequisites;
import dev.medallion.conformance.Product;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What can be shown of Windows without it. */
class WindowsIT {
  @TempDir Path folder;

  @Test
  void checkoutWithTheDefaultsOfGitForWindowsGivesScriptsThatRun() throws Exception {
    Prerequisites.require(Prerequisites.onPath("git"), "git is not installed");
    for (String file :
        new String[] {
          ".gitattributes",
          "medallion",
          "cli/src/main/launcher/start-jvm.sh",
          "packaging/src/main/bin/medallion.cmd"
        }) {
      Path source = Path.of("..", file);
      Files.copy(source, folder.resolve(source.getFileName()));
    }
    String checkOut =
        "git init -q && git add . && git -c core.autocrlf=true checkout-index -a --prefix=out/";

    ProcessBuilder git = new ProcessBuilder("bash", "-c", checkOut).directory(folder.toFile());
    git.environment().keySet().removeIf(name -> name.startsWith("GIT_"));
    Outcome.of(git, folder, Duration.ofMinutes(1)).assertSucceeded();

    assertThat(folder.resolve("out/medallion")).content().startsWith("#!/usr/bin/env bash\n");
    assertThat(folder.resolve("out/start-jvm.sh")).content().doesNotContain("\r");
    assertThat(folder.resolve("out/medallion.cmd")).content().startsWith("@echo off\r\n");
  }

  @Test
  void gitBashIsPointedToWsl() throws Exception {
    Outcome outcome = new Product(folder, Map.of("OSTYPE", "msys")).run("check");

    assertThat(outcome.err()).startsWith("On Windows, run Medallion under WSL");
    assertThat(outcome.exit()).isEqualTo(1);
  }

  /** What follows the warning does not matter: no library for Windows loads here. */
  @ParameterizedTest
  @ValueSource(strings = {"run --once --only file-watcher", "broker --port 0"})
  void embeddedBrokerPointsToWslBeforeItStarts(String arguments) throws Exception {
    Files.writeString(
        folder.resolve("pipeline.yaml"), "{name: shop, lake: lake, bronze: {a: {path: in}}}");
    List<String> words = List.of(arguments.split(" ", -1));
    Map<String, String> windows =
        Map.of("MEDALLION_JAVA_OPTS", "-Dos.name=Windows", "MEDALLION_NO_ARCHIVE", "1");
    ProcessBuilder command = new Product(folder, windows).command(words.get(0));
    command.command().addAll(words.subList(1, words.size()));
    if (words.get(0).equals("broker")) {
      command.command().remove("pipeline.yaml");
    }

    Process process = command.redirectErrorStream(true).start();
    try {
      assertThat(
              CompletableFuture.supplyAsync(() -> process.inputReader(UTF_8).lines().findFirst())
                  .get(5, TimeUnit.MINUTES))
          .hasValueSatisfying(line -> assertThat(line).contains("on Windows", "under WSL"));
    } finally {
      process.destroyForcibly().waitFor();
    }
  }
}
