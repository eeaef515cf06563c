package dev.medallion.conformance.deploy;

import dev.medallion.conformance.deploy.ComposeFile.Service;
import dev.medallion.conformance.deploy.ComposeFile.Volume;
import dev.medallion.testing.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The services as local processes, which needs no image. Commands, variables and class paths are
 * the compose file's own. Hosts and ports are rewritten to loopback, and volumes to folders.
 */
final class ProcessDeployment implements Deployment {
  private static final Pattern HOST_AND_PORT = Pattern.compile("\\b([a-z][a-z-]*):(\\d+)\\b");

  private final Map<String, Integer> ports = new HashMap<>();
  private final Map<String, String> addresses = new HashMap<>();

  /** {@code elsewhere} gives the address of whatever runs outside, such as kafka:9092. */
  ProcessDeployment(ComposeFile compose, Map<String, String> elsewhere) throws IOException {
    for (Service service : compose.services()) {
      for (int port : service.ports()) {
        int local = Ports.reserve();
        ports.put(service.name() + ":" + port, local);
        addresses.put(service.name() + ":" + port, "127.0.0.1:" + local);
      }
    }
    addresses.putAll(elsewhere);
    // The pipeline file names addresses and folders too. The sink has every volume that it names.
    Path pipeline = compose.pipelineFile();
    Files.writeString(pipeline, local(compose.service("delta-sink"), Files.readString(pipeline)));
  }

  @Override
  public ProcessBuilder entryPoint(Service service, List<String> arguments) throws IOException {
    ProcessBuilder builder =
        new Image(service.image())
            .entryPoint(arguments.stream().map(word -> local(service, word)).toList());
    service
        .environment()
        .forEach((name, value) -> builder.environment().put(name, local(service, value)));
    return builder;
  }

  @Override
  public ProcessBuilder healthCheck(Service service) {
    return new ProcessBuilder(
        service.healthCheck().stream()
            .map(word -> local(service, word).replaceFirst("^/app", Image.APP.toString()))
            .toList());
  }

  @Override
  public int localPort(Service service, int port) {
    return ports.get(service.name() + ":" + port);
  }

  private String local(Service service, String text) {
    String mapped =
        HOST_AND_PORT
            .matcher(text)
            .replaceAll(found -> addresses.getOrDefault(found.group(), found.group()));
    for (int port : service.ports()) {
      mapped = mapped.replaceAll("\\b" + port + "\\b", Integer.toString(localPort(service, port)));
    }
    for (Volume volume : service.volumes()) {
      String source = Matcher.quoteReplacement(volume.source().toString());
      mapped = mapped.replaceAll("(?<=^|[= ])" + volume.target() + "\\b", source);
    }
    return mapped
        .replace("0.0.0.0", "127.0.0.1")
        .replace("--advertise=" + service.name(), "--advertise=127.0.0.1");
  }
}
