package dev.medallion.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** How a command ended, and what it printed. */
public record Outcome(List<String> command, int exit, String out, String err) {
  /** Runs a command to its end. What it prints passes through files in {@code folder}. */
  public static Outcome of(ProcessBuilder command, Path folder, Duration limit)
      throws IOException, InterruptedException {
    Path out = Files.createTempFile(folder, "command", ".out");
    Path err = Files.createTempFile(folder, "command", ".err");
    Process process = command.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      assertThat(process.waitFor(limit.toSeconds(), TimeUnit.SECONDS))
          .as("%s ends within %s: %s", command.command(), limit, Files.readString(err))
          .isTrue();
      return new Outcome(
          command.command(), process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }

  public void assertSucceeded() {
    assertThat(exit).as("the exit status of %s: %s", command, err).isZero();
  }
}
