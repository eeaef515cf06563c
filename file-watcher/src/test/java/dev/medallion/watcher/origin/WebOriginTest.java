package dev.medallion.watcher.origin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.BasicAuthenticator;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.medallion.pipeline.Secrets;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.watcher.ledger.Stamp;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WebOriginTest {
  private static final String CONTENT = "id\n1\n2\n";
  private static final String DATE = "Tue, 02 Jan 2024 03:04:05 GMT";

  @TempDir Path state;
  private HttpServer server;
  private final AtomicInteger requests = new AtomicInteger();
  private Optional<Stamp> known = Optional.empty();
  private Duration silence = Duration.ofSeconds(20);

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void redirectIsFollowedAndPassingFaultsAreRetried() throws IOException {
    server.createContext(
        "/a.csv",
        exchange -> {
          exchange.getResponseHeaders().add("Location", "/moved");
          answer(exchange, 302, "");
        });
    server.createContext(
        "/moved",
        exchange -> {
          switch (requests.incrementAndGet()) {
            case 1 -> answer(exchange, 503, "busy");
            case 2 -> cutOff(exchange);
            default -> answer(exchange, 200, CONTENT);
          }
        });

    assertThat(fetch("")).isEqualTo(CONTENT);
    assertThat(requests).hasValue(3);
  }

  @Test
  void downloadThatIsAlwaysCutOffIsNeverHandedOver() {
    serve(WebOriginTest::cutOff);

    assertThatThrownBy(() -> fetch("")).hasMessageStartingWith("Could not fetch http://127.0.0.1");
    assertThat(requests).hasValue(5);
    assertThat(state.resolve("downloads/t")).isEmptyDirectory();
  }

  @Test
  void silentServerIsGivenUpOn() {
    silence = Duration.ofMillis(200);
    serve(exchange -> exchange.sendResponseHeaders(200, 100));

    assertThatThrownBy(() -> fetch("")).hasMessageContaining("the server sent nothing");
  }

  @Test
  void refusalIsNotRetriedAndShowsNoSecret() {
    serve(exchange -> answer(exchange, 403, ""));

    assertThatThrownBy(() -> fetch("ann:hunter2@"))
        .hasMessageContaining("/a.csv: the server answered with status 403")
        .hasMessageNotContainingAny("hunter2", "t0ken");
    assertThat(requests).hasValue(1);
  }

  @Test
  void loginInTheUrlAnswersAChallenge() throws IOException {
    server
        .createContext("/", exchange -> answer(exchange, 200, CONTENT))
        .setAuthenticator(
            new BasicAuthenticator("files") {
              @Override
              public boolean checkCredentials(String user, String password) {
                return user.equals("ann") && password.equals("p@ss+1");
              }
            });

    assertThat(fetch("ann:p%40ss+1@")).isEqualTo(CONTENT);
    assertThatThrownBy(() -> fetch("ann:wrong@")).hasMessageNotContaining("wrong");
  }

  @Test
  void lastModifiedMakesTheNextRequestConditional() throws IOException {
    List<String> conditions = new CopyOnWriteArrayList<>();
    serve(
        exchange -> {
          conditions.add(
              String.valueOf(exchange.getRequestHeaders().getFirst("If-Modified-Since")));
          exchange.getResponseHeaders().add("Last-Modified", DATE);
          answer(exchange, 200, CONTENT);
        });
    try (WebOrigin web = webFile("")) {
      known = Optional.of(listed(web).stamp());

      assertThat(listed(web).stamp()).isEqualTo(known.get());
      assertThat(conditions).containsExactly("null", DATE);
    }
  }

  @Test
  void serverWithNoTagIsComparedByHashAndAskedSeldom() throws IOException {
    serve(exchange -> answer(exchange, 200, requests.get() < 3 ? "a" : "b"));
    try (WebOrigin web = webFile("")) {
      Stamp first = listed(web).stamp();

      assertThat(listed(web).stamp()).isEqualTo(first);
      assertThat(listed(web).stamp()).isNotEqualTo(first);
      assertThat(web.restAfter(Duration.ZERO)).isEqualTo(Duration.ofMinutes(5));
    }
  }

  private void serve(HttpHandler handler) {
    server.createContext(
        "/",
        exchange -> {
          requests.incrementAndGet();
          handler.handle(exchange);
        });
  }

  private String fetch(String login) throws IOException {
    try (WebOrigin web = webFile(login)) {
      return Files.readString(web.fetch(listed(web)));
    }
  }

  private static SeenFile listed(WebOrigin web) throws IOException {
    Heard heard = Heard.listing(web);
    return heard.delivered.getOrDefault("a.csv", heard.seen.get("a.csv"));
  }

  private WebOrigin webFile(String login) {
    String url =
        "http://%s127.0.0.1:%d/a.csv?t=t0ken".formatted(login, server.getAddress().getPort());
    return new WebOrigin(
        WebAddress.of(url, Secrets.NONE),
        path -> known,
        TempFolder.unshared(state.resolve("downloads/t")),
        new WebOrigin.Patience(silence, Duration.ofMillis(1)));
  }

  private static void answer(HttpExchange exchange, int status, String body) throws IOException {
    exchange.sendResponseHeaders(status, body.isEmpty() ? -1 : body.length());
    exchange.getResponseBody().write(body.getBytes(UTF_8));
    exchange.close();
  }

  private static void cutOff(HttpExchange exchange) throws IOException {
    exchange.sendResponseHeaders(200, CONTENT.length());
    exchange.getResponseBody().write(CONTENT.getBytes(UTF_8), 0, 5);
    exchange.getResponseBody().flush();
    throw new IOException("The server drops the connection.");
  }
}
