package dev.medallion.conformance.deploy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.deploy.ComposeFile.Port;
import dev.medallion.conformance.deploy.ComposeFile.Service;
import dev.medallion.conformance.deploy.ComposeFile.Volume;
import dev.medallion.testing.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The services in the images that conformance/build-images has built, run by buildah. Nothing is
 * rewritten: each has its image's user and entry point, and a host of its own name.
 */
final class ContainerDeployment implements Deployment {
  private final Path storage;
  private final ComposeFile compose;
  private final ContainerNetwork network;
  private final Map<String, Container> containers = new HashMap<>();
  private final Map<String, Integer> ports = new HashMap<>();

  private record Container(String name, List<String> entryPoint) {}

  ContainerDeployment(Path storage, ComposeFile compose) {
    this.storage = storage;
    this.compose = compose;
    network = new ContainerNetwork(storage.getFileName().toString(), compose.folder());
  }

  /** Makes the network, the containers and the volumes. The fleet gets the ports' forwarders. */
  void create(Fleet fleet) throws IOException, InterruptedException {
    network.create(compose.services().stream().map(Service::name).toList());
    for (Service service : compose.services()) {
      createContainer(service);
      for (Port port : service.published()) {
        forward(fleet, port.port(), service, port.target());
      }
      for (int port : service.exposed()) {
        forward(fleet, Ports.reserve(), service, port);
      }
    }
  }

  void createContainer(Service service) throws IOException, InterruptedException {
    String name = output(buildah("from", "--pull-never", "medallion-" + service.image())).strip();
    JsonNode container = new ObjectMapper().readTree(output(buildah("inspect", name)));
    List<String> entryPoint =
        container.at("/OCIv1/config/Entrypoint").valueStream().map(JsonNode::asText).toList();
    containers.put(service.image(), new Container(name, entryPoint));

    // As in Docker, a new volume is a copy of the image's folder, with its owner and mode.
    String root = output(buildah("mount", name)).strip();
    for (Volume volume : service.volumes()) {
      if (!Files.exists(volume.source())) {
        output(new ProcessBuilder("cp", "-a", root + volume.target(), volume.source().toString()));
      }
    }
  }

  @Override
  public ProcessBuilder entryPoint(Service service, List<String> arguments) {
    ProcessBuilder builder = exec(service, containers.get(service.image()).entryPoint());
    builder.command().addAll(arguments);
    return builder;
  }

  @Override
  public ProcessBuilder healthCheck(Service service) {
    return exec(service, service.healthCheck());
  }

  @Override
  public int localPort(Service service, int port) {
    return ports.get(service.name() + ":" + port);
  }

  /** A command in the service's container. */
  private ProcessBuilder exec(Service service, List<String> command) {
    ProcessBuilder builder = buildah("run", "--isolation=chroot", "--hostname=" + service.name());
    List<String> words = builder.command();
    words.addAll(0, network.enter(service.name()));
    // Else buildah mounts one of its own too, and either may end up on top.
    words.add("--no-hosts");
    words.add("--volume=" + network.hostsFile() + ":/etc/hosts:ro");
    for (Volume volume : service.volumes()) {
      String mode = volume.readOnly() ? "ro" : "rw";
      words.add("--volume=" + volume.source() + ":" + volume.target() + ":" + mode);
    }
    service.environment().forEach((name, value) -> words.add("--env=" + name + "=" + value));
    service.droppedCapabilities().forEach(capability -> words.add("--cap-drop=" + capability));
    words.add(containers.get(service.image()).name());
    words.add("--");
    words.addAll(command);
    return builder;
  }

  void delete() throws IOException, InterruptedException {
    network.delete();
    for (Container container : containers.values()) {
      output(buildah("rm", container.name()));
    }
  }

  private void forward(Fleet fleet, int localPort, Service service, int port) throws IOException {
    fleet.start("port-" + localPort, network.forwarder(localPort, service.name(), port));
    ports.put(service.name() + ":" + port, localPort);
  }

  private ProcessBuilder buildah(String... arguments) {
    ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(List.of("buildah")));
    builder.command().addAll(List.of(arguments));
    // Else buildah would hand this machine's proxies to the container.
    builder.environment().keySet().retainAll(List.of("PATH"));
    builder.environment().put("CONTAINERS_STORAGE_CONF", storage + "/storage.conf");
    builder.environment().put("TMPDIR", storage + "/tmp");
    return builder;
  }

  private String output(ProcessBuilder command) throws IOException, InterruptedException {
    Outcome outcome = Outcome.of(command, compose.folder(), Duration.ofMinutes(5));
    outcome.assertSucceeded();
    return outcome.out();
  }
}
