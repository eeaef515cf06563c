package dev.medallion.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A case of ../shared/acceptance, for a test that runs its pipeline in some other deployment. It
 * has the steps that only add files and run the pipeline, up to the first that does anything else.
 */
public final class AcceptanceCase {
  private static final Path SHARED = Path.of("../../shared");
  private static final Set<String> PLAIN_FILE = Set.of("to", "copy", "text", "lines");

  /** A file that a step adds, by its path from the pipeline file. */
  public record Arrival(String path, byte[] content) {}

  /** A query, with its expected result as CSV. */
  public record Check(String name, String sql, String expected, double tolerance) {
    public void assertMatches(String csv) {
      ExpectedRows.assertSame(name, csv, expected, tolerance);
    }
  }

  /** Files in their order of arrival, and what must hold once they are loaded. */
  public record Step(String name, List<Arrival> files, List<Check> checks) {
    /** Writes the files, dated in their order and long enough ago to count as complete. */
    public void layOut(Path folder) throws IOException {
      Instant modified = Instant.now().minusSeconds(120);
      for (Arrival file : files) {
        Path draft = Files.write(Files.createTempFile(folder, "arrival", ".tmp"), file.content());
        modified = modified.plusSeconds(1);
        Files.setLastModifiedTime(draft, FileTime.from(modified));
        Path target = folder.resolve(file.path());
        Files.createDirectories(target.getParent());
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      }
    }

    public void check(Product product) throws IOException, InterruptedException {
      assertThat(checks).as("the checks of %s", name).isNotEmpty();
      for (Check check : checks) {
        check.assertMatches(product.query(check.sql()));
      }
    }
  }

  private final Path folder;
  private final JsonNode spec;
  private final List<Step> steps = new ArrayList<>();

  private AcceptanceCase(Path folder) throws IOException {
    this.folder = folder;
    this.spec = new TomlMapper().readTree(Files.readString(folder.resolve("case.toml")));
    for (JsonNode step : spec.path("step")) {
      if (!isPlain(step)) {
        break;
      }
      steps.add(new Step(step.path("name").asText(), files(step), checks(step)));
    }
  }

  public static AcceptanceCase load(String name) throws IOException {
    Path folder = SHARED.resolve("acceptance").resolve(name);
    return new AcceptanceCase(
        Prerequisites.require(
            Optional.of(folder).filter(Files::isDirectory), folder + " is missing"));
  }

  /** Writes the case's pipeline.yaml into a folder, with more top-level sections after it. */
  public void writePipeline(Path into, String moreYaml) throws IOException {
    String yaml = Files.readString(folder.resolve("pipeline.yaml"));
    Files.writeString(into.resolve("pipeline.yaml"), yaml + "\n" + moreYaml);
  }

  public List<Step> steps() {
    return List.copyOf(steps);
  }

  /** The files of every step, with the checks of the last. */
  public Step allAtOnce() {
    Step last = steps.get(steps.size() - 1);
    List<Arrival> files = steps.stream().flatMap(step -> step.files().stream()).toList();
    return new Step(last.name(), files, last.checks());
  }

  private static boolean isPlain(JsonNode step) {
    return !step.has("command")
        && !step.has("exit")
        && step.path("files")
            .valueStream()
            .flatMap(JsonNode::propertyStream)
            .allMatch(property -> PLAIN_FILE.contains(property.getKey()));
  }

  private List<Arrival> files(JsonNode step) throws IOException {
    List<Arrival> files = new ArrayList<>();
    for (JsonNode file : step.path("files")) {
      byte[] content = file.path("text").asText().getBytes(UTF_8);
      if (file.has("copy")) {
        String source = file.path("copy").asText();
        content =
            Files.readAllBytes(
                (source.startsWith("./") ? folder : SHARED.resolve("data")).resolve(source));
      }
      files.add(
          new Arrival(
              file.path("to").asText(),
              head(content, file.path("lines").asInt(Integer.MAX_VALUE))));
    }
    return files;
  }

  private static byte[] head(byte[] content, int lines) {
    int end = 0;
    for (int seen = 0; seen < lines && end < content.length; end++) {
      if (content[end] == '\n') {
        seen++;
      }
    }
    return Arrays.copyOf(content, end);
  }

  private List<Check> checks(JsonNode step) throws IOException {
    List<Check> checks = new ArrayList<>();
    for (JsonNode name : step.path("checks")) {
      checks.add(check(step, name.asText(), spec.path("query").path(name.asText())));
    }
    for (JsonNode check : step.path("check")) {
      checks.add(check(step, check.path("name").asText(), check));
    }
    return checks;
  }

  private Check check(JsonNode step, String name, JsonNode query) throws IOException {
    String label = step.path("same_as").asText(step.path("name").asText()) + "." + name;
    String expected =
        query.has("rows")
            ? query.path("rows").asText()
            : Files.readString(folder.resolve("expected").resolve(label + ".csv"));
    String sql = query.path("sql").asText(spec.path("query").path(name).path("sql").asText());
    return new Check(label, sql.strip(), expected, query.path("tolerance").asDouble(1e-6));
  }
}
