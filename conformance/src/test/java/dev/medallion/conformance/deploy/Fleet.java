package dev.medallion.conformance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;

/** The processes that a test has started. Closing it kills them. */
final class Fleet implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(4);

  private final Path folder;
  private final Map<String, Process> running = new ConcurrentHashMap<>();

  Fleet(Path folder) {
    this.folder = folder;
  }

  void start(String name, ProcessBuilder command) throws IOException {
    command.directory(folder.toFile()).redirectErrorStream(true);
    command.redirectOutput(ProcessBuilder.Redirect.appendTo(log(name).toFile()));
    running.put(name, command.start());
  }

  /** As kill -9 does. */
  void kill(String name) {
    running.get(name).descendants().forEach(ProcessHandle::destroyForcibly);
    running.remove(name).destroyForcibly().onExit().join();
  }

  /** The process itself, or the one in the container if it is buildah's. */
  ProcessHandle innermost(String name) {
    return innermost(running.get(name).toHandle());
  }

  /** Sends SIGTERM, as an orchestrator does, and gives the exit status. */
  int stop(String name) throws InterruptedException {
    innermost(name).destroy();
    return exitStatus(name);
  }

  int exitStatus(String name) throws InterruptedException {
    assertThat(running.get(name).waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
        .as("%s ends", name)
        .isTrue();
    return running.remove(name).exitValue();
  }

  List<String> output(String name) throws IOException {
    return Files.readAllLines(log(name));
  }

  /** Waits until the assertion holds, but no longer than every process lives. */
  void eventually(String what, ThrowingRunnable assertion) throws IOException {
    try {
      Awaitility.await(what)
          .atMost(PATIENCE)
          .pollDelay(Duration.ZERO)
          .pollInterval(Duration.ofMillis(500))
          .pollInSameThread()
          .dontCatchUncaughtExceptions()
          .ignoreExceptions()
          .failFast(
              "a process has ended", () -> !running.values().stream().allMatch(Process::isAlive))
          .untilAsserted(assertion);
    } catch (RuntimeException e) {
      throw new AssertionError("Waiting for " + what + ": " + e.getMessage() + lastWords(), e);
    }
  }

  @Override
  public void close() {
    Set.copyOf(running.keySet()).forEach(this::kill);
  }

  private static ProcessHandle innermost(ProcessHandle process) {
    return process.children().findFirst().map(Fleet::innermost).orElse(process);
  }

  private String lastWords() throws IOException {
    StringBuilder words = new StringBuilder();
    for (String name : running.keySet()) {
      List<String> lines = output(name);
      lines
          .subList(Math.max(0, lines.size() - 6), lines.size())
          .forEach(line -> words.append('\n').append(name).append(": ").append(line));
    }
    return words.toString();
  }

  private Path log(String name) {
    return folder.resolve(name + ".log");
  }
}
