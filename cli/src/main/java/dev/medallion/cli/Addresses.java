package dev.medallion.cli;

import dev.medallion.pipeline.PipelineException;
import java.net.InetSocketAddress;

/** Addresses given on the command line. */
final class Addresses {
  static final int LAST_PORT = 65_535;

  private Addresses() {}

  static boolean isPort(int number) {
    return number >= 0 && number <= LAST_PORT;
  }

  static InetSocketAddress of(String host, int port) {
    if (!isPort(port)) {
      throw new PipelineException(
          "There is no port " + port + ". Give one from 0 to " + LAST_PORT + ".");
    }
    return new InetSocketAddress(host, port);
  }
}
