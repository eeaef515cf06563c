package dev.medallion.cli;

import dev.medallion.pipeline.PipelineException;
import java.net.InetSocketAddress;

/** Addresses given on the command line. */
final class Addresses {
  private Addresses() {}

  static InetSocketAddress of(String host, int port) {
    if (port < 0 || port > 65_535) {
      throw new PipelineException("There is no port " + port + ". Give one from 0 to 65535.");
    }
    return new InetSocketAddress(host, port);
  }
}
