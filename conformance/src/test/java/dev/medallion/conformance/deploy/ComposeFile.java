package dev.medallion.conformance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * docker-compose.yml as {@code docker-compose config} reads it. Its volumes, and a copy of the
 * example that it mounts, are in {@code folder}.
 */
record ComposeFile(Path folder, List<Service> services) {
  /** Keys that a {@link Deployment} follows. */
  private static final Set<String> FOLLOWED =
      Set.of(
          "build",
          "cap_drop",
          "command",
          "environment",
          "expose",
          "healthcheck",
          "ports",
          "volumes");

  /** Keys that only a Docker engine follows. */
  private static final Set<String> IGNORED =
      Set.of("mem_limit", "networks", "restart", "stop_grace_period");

  record Service(
      String name,
      String image,
      List<String> command,
      Map<String, String> environment,
      List<Volume> volumes,
      List<Port> published,
      List<Integer> exposed,
      List<String> healthCheck,
      List<String> droppedCapabilities) {
    /** The ports that it listens on, the published ones first. */
    List<Integer> ports() {
      return Stream.concat(published.stream().map(Port::target), exposed.stream()).toList();
    }
  }

  record Volume(Path source, String target, boolean readOnly) {}

  record Port(String host, int port, int target) {}

  static ComposeFile copyInto(Path folder) throws IOException, InterruptedException {
    Path program =
        Prerequisites.require(
            Optional.ofNullable(System.getenv("MEDALLION_COMPOSE"))
                .map(Path::of)
                .or(() -> Prerequisites.onPath("docker-compose")),
            "docker-compose is not on the PATH, and MEDALLION_COMPOSE does not name it");
    Path file =
        Files.copy(Image.PROJECT.resolve("docker-compose.yml"), folder.resolve("compose.yaml"));
    ProcessBuilder config =
        new ProcessBuilder(program.toString(), "--file=" + file, "config", "--format=json");
    Outcome outcome = Outcome.of(config, folder, Duration.ofMinutes(1));
    outcome.assertSucceeded();

    ComposeFile compose =
        new ComposeFile(
            folder,
            new ObjectMapper()
                .readTree(outcome.out())
                .path("services")
                .propertyStream()
                .map(entry -> readService(entry.getKey(), entry.getValue(), folder))
                .toList());
    compose.copyExample();
    return compose;
  }

  Service service(String name) {
    return services.stream().filter(s -> s.name().equals(name)).findFirst().orElseThrow();
  }

  Path pipelineFile() {
    return folder.resolve("examples/taxi/pipeline.yaml");
  }

  Path landing() {
    return pipelineFile().resolveSibling("landing");
  }

  Path volume(String name) {
    return folder.resolve(name);
  }

  private void copyExample() throws IOException {
    Path example = Image.PROJECT.resolve("examples/taxi");
    Path landing = Files.createDirectories(landing());
    try (Stream<Path> files = Files.list(example.resolve("landing"))) {
      for (Path file : files.toList()) {
        Files.copy(file, landing.resolve(file.getFileName()), StandardCopyOption.COPY_ATTRIBUTES);
      }
    }
    // The example has no sql table, which is the one kind that the sink computes.
    Files.writeString(
        pipelineFile(),
        Files.readString(example.resolve("pipeline.yaml"))
            .replace(
                "\ngold:\n",
                "\ngold:\n  total: {sql: select sum(trips) as trips from gold.by_hour}\n"));
  }

  private static Service readService(String name, JsonNode service, Path folder) {
    assertThat(
            service
                .propertyStream()
                .filter(entry -> !entry.getValue().isNull())
                .map(Map.Entry::getKey)
                .filter(key -> !IGNORED.contains(key)))
        .as("the keys of %s, which these tests must follow", name)
        .isSubsetOf(FOLLOWED);
    List<String> healthCheck = words(service.at("/healthcheck/test"));
    assertThat(healthCheck).as("the health check of %s", name).startsWith("CMD");

    return new Service(
        name,
        service.at("/build/args/IMAGE").asText(),
        words(service.path("command")),
        service
            .path("environment")
            .propertyStream()
            .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().asText())),
        service.path("volumes").valueStream().map(volume -> readVolume(volume, folder)).toList(),
        service.path("ports").valueStream().map(ComposeFile::readPort).toList(),
        service.path("expose").valueStream().map(JsonNode::asInt).toList(),
        healthCheck.subList(1, healthCheck.size()),
        words(service.path("cap_drop")));
  }

  /** The source is the name of a volume, or the whole path of a folder. */
  private static Volume readVolume(JsonNode volume, Path folder) {
    String target = volume.path("target").asText();
    String source = volume.path("source").asText();
    return new Volume(folder.resolve(source), target, volume.path("read_only").asBoolean());
  }

  private static Port readPort(JsonNode port) {
    return new Port(
        port.path("host_ip").asText(), port.path("published").asInt(), port.path("target").asInt());
  }

  private static List<String> words(JsonNode list) {
    return list.valueStream().map(JsonNode::asText).toList();
  }
}
