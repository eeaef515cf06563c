package dev.medallion.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DashboardTest {
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  private static final String HOST = "Host: localhost";

  private Pipeline pipeline;
  private Dashboard dashboard;

  @BeforeEach
  void serve(@TempDir Path folder) {
    pipeline = SmallLake.in(folder, "").pipeline();
    dashboard = Dashboard.serve(pipeline, ANY_PORT, null);
  }

  @AfterEach
  void stop() {
    dashboard.close();
  }

  @Test
  void pageComesWithAPolicyThatAllowsNothingInline() throws IOException {
    assertThat(send("GET /", HOST))
        .startsWith("HTTP/1.1 200")
        .contains("default-src 'none'")
        .doesNotContain("unsafe-");
  }

  @Test
  void answersBeforeTheFirstRun() throws IOException {
    assertThat(send("GET /api/status", HOST)).contains("\"health\":\"not_started\"");
    assertThat(send("GET /api/tables/gold.sales", HOST)).contains("\"sample\":[]");
    assertThat(send("GET /ready", HOST)).endsWith("ready");
  }

  @Test
  void otherHostIsRefused() throws IOException {
    assertThat(send("GET /api/status", "Host: localhost.example")).startsWith("HTTP/1.1 403");
  }

  @Test
  void onlyGetIsServed() throws IOException {
    assertThat(send("POST /api/status", HOST)).startsWith("HTTP/1.1 405");
  }

  @Test
  void onlyThePipelinesOwnNamesAreServed() throws IOException {
    assertThat(send("GET /api/tables/gold.sales;select%201", HOST)).startsWith("HTTP/1.1 404");
    assertThat(send("GET /../pipeline.yaml", HOST)).startsWith("HTTP/1.1 404");
  }

  @Test
  void beyondLoopbackNeedsAToken() {
    assertThatThrownBy(() -> Dashboard.serve(pipeline, new InetSocketAddress(0), " "))
        .isInstanceOf(PipelineException.class)
        .hasMessageContaining("MEDALLION_DASHBOARD_TOKEN");
  }

  @Test
  void tokenIsTradedForACookie() throws IOException {
    dashboard.close();
    dashboard = Dashboard.serve(pipeline, ANY_PORT, "a+b/c");
    assertThat(send("GET /health", "Host: probe")).endsWith("ok");
    assertThat(send("GET /api/status", HOST)).startsWith("HTTP/1.1 401");
    assertThat(send("GET /?token=wrong", HOST)).startsWith("HTTP/1.1 401");
    assertThat(send("GET /api/status", HOST, "Authorization: Bearer a+b/c"))
        .startsWith("HTTP/1.1 200");
    String cookie =
        send("GET /?token=a+b%2Fc", HOST)
            .replaceAll("(?si).*set-cookie: ([^;]*); HttpOnly.*", "$1");
    assertThat(send("GET /api/status", HOST, "Cookie: other=1; " + cookie))
        .startsWith("HTTP/1.1 200");
  }

  @Test
  void takenPortNamesTheOption() {
    InetSocketAddress taken =
        new InetSocketAddress(ANY_PORT.getAddress(), dashboard.url().getPort());
    assertThatThrownBy(() -> Dashboard.serve(pipeline, taken, null))
        .hasMessageContaining("Choose another with --port");
  }

  // The JDK's client will not send a Host header of the caller's choosing.
  private String send(String request, String... headers) throws IOException {
    try (Socket socket = new Socket(ANY_PORT.getAddress(), dashboard.url().getPort())) {
      socket.setSoTimeout(30_000);
      String head =
          request
              + " HTTP/1.1\r\nConnection: close\r\n"
              + String.join("\r\n", headers)
              + "\r\n\r\n";
      socket.getOutputStream().write(head.getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
