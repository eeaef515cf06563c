package dev.medallion.conformance.deploy;

import dev.medallion.conformance.deploy.ComposeFile.Service;
import java.io.IOException;
import java.util.List;

/** A way to run the compose file's services without a Docker engine. */
sealed interface Deployment permits ProcessDeployment, ContainerDeployment {
  /** The entry point of the service's image, with its variables and volumes. */
  ProcessBuilder entryPoint(Service service, List<String> arguments) throws IOException;

  ProcessBuilder healthCheck(Service service);

  /** The port of 127.0.0.1 at which a test reaches a port of the service. */
  int localPort(Service service, int port);
}
