package dev.medallion.runtime.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.Test;

class WebServerTest {
  private static final WebServer.Routes ECHO =
      request -> WebServer.Answer.text(200, request.getRequestURI().getPath());

  @Test
  void aRouteGivesItsAnswer() throws Exception {
    try (WebServer server = serve(0, ECHO)) {
      assertThat(get(server, "/ready").body()).isEqualTo("/ready\n");
    }
  }

  @Test
  void aRouteThatFailsTellsTheClientNothingOfTheCause() throws Exception {
    WebServer.Routes failing =
        request -> {
          throw new IllegalStateException("password=hunter2");
        };
    try (WebServer server = serve(0, failing)) {
      HttpResponse<String> answer = get(server, "/");

      assertThat(answer.statusCode()).isEqualTo(503);
      assertThat(answer.body()).isEqualTo("The request failed. The log says why.\n");
    }
  }

  @Test
  void aPortThatIsTakenIsNamed() {
    try (WebServer first = serve(0, ECHO)) {
      int port = URI.create(first.url()).getPort();

      assertThatThrownBy(() -> serve(port, ECHO))
          .hasMessageContainingAll(
              "The page cannot listen on", ":" + port, "Choose another host or port.");
    }
  }

  private static WebServer serve(int port, WebServer.Routes routes) {
    return new WebServer(
        "The page", new InetSocketAddress(InetAddress.getLoopbackAddress(), port), routes);
  }

  private static HttpResponse<String> get(WebServer server, String path) throws Exception {
    HttpRequest request = HttpRequest.newBuilder(URI.create(server.url() + path)).build();
    return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
  }
}
