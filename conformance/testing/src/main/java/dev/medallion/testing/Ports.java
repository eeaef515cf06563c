package dev.medallion.testing;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;

/** Loopback ports from below the range that the system hands to outgoing connections. */
public final class Ports {
  /** Each of the build's test processes has a range of its own, and builds start apart in it. */
  private static int next =
      20_000
          + Integer.getInteger("test.fork", 0) * 4000
          + (int) (ProcessHandle.current().pid() % 30) * 100;

  private Ports() {}

  /** One that stays free while a service starts, or is down for a test. */
  public static synchronized int reserve() throws IOException {
    while (true) {
      try (ServerSocket socket = new ServerSocket(next++, 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (BindException taken) {
        // The next one may be free.
      }
    }
  }
}
