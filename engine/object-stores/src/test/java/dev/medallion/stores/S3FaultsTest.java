package dev.medallion.stores;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Answers that a real server cannot be made to give on demand. */
class S3FaultsTest {
  private final Queue<HttpHandler> script = new ConcurrentLinkedQueue<>();
  private HttpServer server;
  private Store store;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          exchange.getResponseHeaders().add("Connection", "close");
          script.remove().handle(exchange);
          exchange.close();
        });
    server.start();
    String endpoint = "http://127.0.0.1:" + server.getAddress().getPort();
    StorageSettings.S3 s3 =
        new StorageSettings.S3(endpoint, "us-east-1", "tester", "hush-hush", null);
    store = Stores.open("s3://data/lake", new StorageSettings(s3, StorageSettings.DEFAULT.azure()));
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void busyServerIsAskedAgain() throws IOException {
    script.addAll(
        List.of(error(503, "SlowDown"), error(500, "InternalError"), object("a", "rows", 4)));

    assertThat(store.open("f")).hasContent("rows");
  }

  @Test
  void cutDownloadGoesOnWhereItStopped() throws IOException {
    List<String> ranges = new CopyOnWriteArrayList<>();
    script.add(object("a", "0123", 10));
    script.add(
        exchange -> {
          ranges.add(exchange.getRequestHeaders().getFirst("Range"));
          object("a", "456789", 6).handle(exchange);
        });

    assertThat(store.open("f")).hasContent("0123456789");
    assertThat(ranges).containsExactly("bytes=4-");
  }

  @Test
  void partOfAnObjectIsAskedForByItsRange() throws IOException {
    List<String> ranges = new CopyOnWriteArrayList<>();
    script.add(
        exchange -> {
          ranges.add(exchange.getRequestHeaders().getFirst("Range"));
          object("a", "456", 3).handle(exchange);
        });
    script.add(object("a", "45", 2));

    assertThat(store.read("f", 4, 3)).asString().isEqualTo("456");
    assertThat(ranges).containsExactly("bytes=4-6");
    assertThatThrownBy(() -> store.read("f", 4, 3)).hasMessageEndingWith("is shorter than it was.");
  }

  @Test
  void halvesOfTwoVersionsAreNeverJoined() {
    script.addAll(List.of(object("a", "0123", 10), object("b", "456789", 6)));

    assertThatThrownBy(() -> store.open("f").readAllBytes())
        .hasMessage("s3://data/lake/f changed while it was being read.");
  }

  @Test
  void writeThatMeetsAnotherAsksAgainWhoWon() throws IOException {
    script.addAll(List.of(status(200), error(412, "PreconditionFailed"), status(204)));
    script.addAll(
        List.of(error(409, "ConditionalRequestConflict"), error(412, "PreconditionFailed")));
    script.addAll(List.of(error(409, "ConditionalRequestConflict"), status(200)));

    assertThat(store.putIfAbsent("0.json", new byte[3])).isFalse();
    assertThat(store.putIfAbsent("1.json", new byte[3])).isTrue();
    assertThat(script).isEmpty();
  }

  @Test
  void serverThatIgnoresTheConditionGetsNoCommit() {
    script.addAll(List.of(status(200), status(200), status(204), status(200)));

    assertThatThrownBy(() -> store.putIfAbsent("0.json", new byte[3]))
        .hasMessageContaining("overwrites an object in spite of If-None-Match");
    assertThat(script).hasSize(1);
  }

  @Test
  void refusalIsNotRetriedAndItsTextIsNotPassedOn() {
    script.add(error(403, "SignatureDoesNotMatch"));

    assertThatThrownBy(() -> store.open("f"))
        .hasMessageContaining("403 SignatureDoesNotMatch", "storage.s3.access_key")
        .hasMessageNotContaining("hush")
        .hasNoCause();
  }

  @Test
  void webPageIsNotTakenForAnEmptyBucket() {
    script.add(object("a", "<html/>", 7));

    assertThatThrownBy(() -> store.list("", entry -> {}))
        .hasMessageEndingWith("did not answer with a listing. Check storage.s3.endpoint.");
  }

  @Test
  void serverThatIsDownIsNamedWithItsSetting() {
    server.stop(0);

    assertThatThrownBy(() -> store.stat("f"))
        .isInstanceOf(ConnectException.class)
        .hasMessageMatching(
            "S3 at http://127.0.0.1:\\d+ cannot be reached: the connection was refused. Check storage.s3.endpoint.");
  }

  private static HttpHandler status(int status) {
    return exchange -> exchange.sendResponseHeaders(status, -1);
  }

  private static HttpHandler error(int status, String code) {
    String body = "<Error><Code>" + code + "</Code><Message>hush-hush</Message></Error>";
    return exchange -> send(exchange, status, body, body.length());
  }

  private static HttpHandler object(String tag, String content, int promised) {
    return exchange -> {
      exchange.getResponseHeaders().add("ETag", tag);
      send(exchange, 200, content, promised);
    };
  }

  private static void send(HttpExchange exchange, int status, String body, int promised)
      throws IOException {
    exchange.sendResponseHeaders(status, promised);
    exchange.getResponseBody().write(body.getBytes(UTF_8));
    exchange.getResponseBody().flush();
  }
}
