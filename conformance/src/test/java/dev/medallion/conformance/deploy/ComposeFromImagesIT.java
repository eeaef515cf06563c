package dev.medallion.conformance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.deploy.ComposeFile.Service;
import dev.medallion.conformance.deploy.ComposeFile.Volume;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Every service of the compose file in its image. conformance/containers builds those first. */
@EnabledIfSystemProperty(
    named = "medallion.images",
    matches = ".+",
    disabledReason = "conformance/containers runs this")
class ComposeFromImagesIT extends ComposeIT {
  private ContainerDeployment containers;

  @Override
  Deployment deploy() throws Exception {
    containers = new ContainerDeployment(Path.of(System.getProperty("medallion.images")), compose);
    containers.create(fleet);
    return containers;
  }

  @Override
  void undeploy() throws Exception {
    if (containers != null) {
      containers.delete();
    }
  }

  @Test
  @Order(8)
  void servicesRunAsTheImagesUserWithoutCapabilities() throws Exception {
    for (Service service : compose.services()) {
      ProcessHandle java = fleet.innermost(service.name());

      assertThat(Files.readAllLines(Path.of("/proc/" + java.pid() + "/status")))
          .as(service.name())
          .contains("Uid:\t65534\t65534\t65534\t65534", "CapEff:\t0000000000000000");
    }
  }

  /** As a scheduler would run it: alone, on the embedded broker. */
  @Test
  @Order(9)
  void wholeImageLoadsTheExampleByItself() throws Exception {
    // It borrows the sink's host name, and its mount of the example.
    Service sink = compose.service("delta-sink");
    Path lake = compose.volume("lake-of-one-run");
    List<Volume> volumes = List.of(sink.volumes().get(0), new Volume(lake, "/lake", false));
    List<String> command =
        List.of(
            "run", "/pipeline/pipeline.yaml", "--once", "--set=lake=/lake", "--set=state=/state");
    Service whole =
        new Service(
            sink.name(),
            "all",
            command,
            Map.of(),
            volumes,
            List.of(),
            List.of(),
            List.of(),
            sink.droppedCapabilities());
    containers.createContainer(whole);

    run(containers.entryPoint(whole, command)).assertSucceeded();

    try (TaxiBatch batch = new TaxiBatch(compose.landing())) {
      batch.assertEqualsLake(lake, compose.folder());
    }
  }
}
