package dev.medallion.conformance.tables;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.SparkProcess;
import dev.medallion.lake.DeltaTable;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * One Spark session for all tests here, since starting it takes longer than any of them. It ends
 * with the tests' process, which closes its input.
 */
public final class Spark {
  private static final String ANSWER = "answer: ";
  private static Spark shared;

  private final Process process;
  private final Path errors;
  private final Writer requests;
  private final BufferedReader answers;

  private Spark() throws IOException {
    Path folder = Files.createDirectories(Path.of("target", "spark").toAbsolutePath());
    errors = folder.resolve("errors.log");
    process =
        SparkProcess.command("AnswerRequests", SparkProcess.BRIEF, folder, List.of())
            .redirectError(errors.toFile())
            .start();
    requests = process.outputWriter(UTF_8);
    answers = process.inputReader(UTF_8);
  }

  public static synchronized Spark shared() throws IOException {
    if (shared == null || !shared.process.isAlive()) {
      shared = new Spark();
    }
    return shared;
  }

  /** The table's name in SQL. */
  static String name(DeltaTable table) {
    return "delta.`" + table.location() + "`";
  }

  /** The rows as a JSON array. */
  String sql(String query) throws IOException {
    String answer = ask("sql", query);
    assertThat(answer).as(query).startsWith("[");
    return answer;
  }

  /** What the Spark module's {@code BatchAnswers} makes of a request. */
  public String batch(String request) throws IOException {
    String answer = ask("batch", request);
    assertThat(answer).as(request).startsWith("{");
    return answer;
  }

  /** A stream's new rows as a sorted JSON array, or why it has ended. The next call restarts it. */
  String follow(DeltaTable table, Path checkpoint) throws IOException {
    return ask("follow", table.location(), checkpoint.toString());
  }

  void stop(Path checkpoint) throws IOException {
    assertThat(ask("stop", checkpoint.toString())).isEqualTo("[]");
  }

  private synchronized String ask(String... request) throws IOException {
    CompletableFuture<Void> answered = new CompletableFuture<Void>().orTimeout(5, TimeUnit.MINUTES);
    var unused = answered.exceptionally(late -> kill());
    try {
      requests.write(String.join("\t", request) + "\n");
      requests.flush();
      for (String line = answers.readLine(); line != null; line = answers.readLine()) {
        if (line.startsWith(ANSWER)) {
          return line.substring(ANSWER.length());
        }
      }
      throw new IOException("Spark gave no answer:\n" + Files.readString(errors));
    } finally {
      answered.complete(null);
    }
  }

  private Void kill() {
    process.destroyForcibly();
    return null;
  }
}
