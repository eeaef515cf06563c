package dev.medallion.conformance.deploy;

import dev.medallion.conformance.Outcome;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A network namespace for each host, joined by a bridge in one more. Nothing leads out of them, and
 * only forwarded ports lead in.
 */
final class ContainerNetwork {
  private static final String HUB = "hub";

  private final String prefix;
  private final Path folder;

  /** Those whose namespace has been made, in the order of their addresses. */
  private final List<String> hosts = new ArrayList<>();

  /** Each namespace is named {@code prefix}-HOST. */
  ContainerNetwork(String prefix, Path folder) {
    this.prefix = prefix;
    this.folder = folder;
  }

  void create(List<String> names) throws IOException, InterruptedException {
    addNamespace(HUB);
    ip(HUB, "link add eth0 type bridge");
    bringUp(HUB);
    StringBuilder lines = new StringBuilder("127.0.0.1 localhost\n");
    for (String host : names) {
      addNamespace(host);
      String veth = "veth" + hosts.size();
      ip(HUB, "link add " + veth + " type veth peer name eth0 netns " + namespace(host));
      ip(HUB, "link set " + veth + " master eth0 up");
      bringUp(host);
      lines.append(address(host)).append(' ').append(host).append('\n');
    }
    Files.writeString(hostsFile(), lines);
  }

  /** What each host has as /etc/hosts. */
  Path hostsFile() {
    return folder.resolve("hosts");
  }

  /** The start of a command that runs on the host. */
  List<String> enter(String host) {
    return List.of("ip", "netns", "exec", namespace(host));
  }

  /** A process that passes connections from a port of 127.0.0.1 to the host's own address. */
  ProcessBuilder forwarder(int localPort, String host, int port) throws IOException {
    try {
      new ServerSocket(localPort, 1, InetAddress.getLoopbackAddress()).close();
    } catch (IOException e) {
      throw new IOException("Port " + localPort + " is needed for " + host + ". Free it.", e);
    }
    ProcessBuilder socat =
        new ProcessBuilder(
            "socat", "TCP-LISTEN:" + localPort + ",bind=127.0.0.1,reuseaddr,fork", "SYSTEM:$RELAY");
    // In a variable, since socat would take the colons for its own.
    String relay = String.join(" ", enter(HUB)) + " socat - TCP:" + address(host) + ":" + port;
    socat.environment().put("RELAY", relay);
    return socat;
  }

  void delete() throws IOException, InterruptedException {
    for (String host : hosts) {
      run("ip netns delete " + namespace(host));
    }
  }

  private void addNamespace(String host) throws IOException, InterruptedException {
    run("ip netns add " + namespace(host));
    hosts.add(host);
  }

  private void bringUp(String host) throws IOException, InterruptedException {
    ip(host, "address add " + address(host) + "/24 dev eth0");
    ip(host, "link set eth0 up");
    ip(host, "link set lo up");
  }

  private String namespace(String host) {
    return prefix + "-" + host;
  }

  private String address(String host) {
    return "192.0.2." + (hosts.indexOf(host) + 1);
  }

  private void ip(String host, String arguments) throws IOException, InterruptedException {
    run("ip -netns " + namespace(host) + " " + arguments);
  }

  private void run(String command) throws IOException, InterruptedException {
    Outcome.of(new ProcessBuilder(command.split(" ", -1)), folder, Duration.ofMinutes(1))
        .assertSucceeded();
  }
}
