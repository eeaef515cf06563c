package dev.medallion.conformance.cloud;

import static org.assertj.core.api.Assertions.assertThat;

import com.azure.core.http.HttpClient;
import com.azure.core.http.jdk.httpclient.JdkHttpClientBuilder;
import dev.medallion.conformance.Prerequisites;
import dev.medallion.runtime.kafka.Waiting;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A process that listens on a port of loopback. */
final class LocalServer implements AutoCloseable {
  private final Process process;

  LocalServer(ProcessBuilder server, int port, Path folder) throws IOException {
    server.environment().put("AWS_EC2_METADATA_DISABLED", "true");
    Path log = folder.resolve("server-" + port + ".log");
    process =
        server
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      Waiting.until(
          server.command().get(0) + " to listen",
          Duration.ofMinutes(2),
          () -> !process.isAlive() || listens(port));
      assertThat(process.isAlive()).as("%s", Files.readString(log)).isTrue();
    } catch (RuntimeException | AssertionError e) {
      close();
      throw e;
    }
  }

  /** {@code service} is blob or queue. */
  static ProcessBuilder azurite(String service, int port, @Nullable LocalTls tls) {
    Path blob =
        Prerequisites.require(
            Optional.ofNullable(System.getenv("MEDALLION_AZURITE"))
                .map(Path::of)
                .or(() -> Prerequisites.onPath("azurite-blob")),
            "azurite-blob is not on the PATH, and MEDALLION_AZURITE does not name it");
    ProcessBuilder server =
        new ProcessBuilder(
            blob.resolveSibling(blob.getFileName().toString().replace("blob", service)).toString(),
            "--" + service + "Host",
            "127.0.0.1",
            "--" + service + "Port",
            Integer.toString(port),
            "--disableTelemetry",
            "--inMemoryPersistence",
            "--skipApiVersionCheck",
            "--silent");
    if (tls != null) {
      server
          .command()
          .addAll(
              List.of(
                  "--oauth", "basic", "--cert", tls.file().toString(), "--pwd", LocalTls.PASSWORD));
    }
    server.environment().put("AZURITE_ACCOUNTS", LocalCloud.ACCOUNT + ":" + LocalCloud.KEY);
    return server;
  }

  static String url(int port, @Nullable LocalTls tls) {
    return (tls == null ? "http" : "https") + "://127.0.0.1:" + port;
  }

  /** For Azure's SDK. */
  static HttpClient client(@Nullable LocalTls tls) {
    java.net.http.HttpClient.Builder client = java.net.http.HttpClient.newBuilder();
    return new JdkHttpClientBuilder(tls == null ? client : client.sslContext(tls.context()))
        .build();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private static boolean listens(int port) {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }
}
