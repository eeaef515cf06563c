package dev.medallion.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.runtime.http.WebServer;
import dev.medallion.runtime.kafka.TopicRegistry;
import dev.medallion.schemas.Unreachable;
import dev.medallion.schemas.registry.RestRegistry;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The REST client against the registry server, on a real topic. */
class RegistryOverHttpTest {
  private static final String AUTH = "ada:p@ss:word";
  private static final Duration BRIEFLY = Duration.ofMillis(200);
  private static final String TEXT = "\"string\"";
  private static final String INT = "\"int\"";
  private static final String LONG = "\"long\"";

  private final String subject = "orders " + UUID.randomUUID() + "/+é-value";
  private TopicRegistry stored;
  private WebServer server;
  private RestRegistry client;

  @BeforeEach
  void serve() {
    serveAt(0);
    client = new RestRegistry(server.url(), AUTH, BRIEFLY);
  }

  @AfterEach
  void stop() {
    server.close();
    stored.close();
  }

  @Test
  void schemaComesBackByIdAndAsTheLatestOfItsSubject() {
    int first = client.register(subject, INT);
    int second = client.register(subject, TEXT);

    assertThat(client.byId(first)).contains(INT);
    assertThat(client.latest(subject)).contains(TEXT);
    assertThat(client.register(subject, " \"string\" ")).isEqualTo(second);
  }

  @Test
  void unknownIdsAndDeletedSubjectsAreAbsent() {
    int id = client.register(subject, INT);
    client.delete(subject);
    client.delete(subject);

    assertThat(client.latest(subject)).isEmpty();
    assertThat(client.byId(999_999)).isEmpty();
    assertThat(client.byId(id)).contains(INT);
  }

  @Test
  void idsOutliveARestartThatTheClientWaitsOut() {
    int id = client.register(subject, LONG);
    String url = server.url();
    stop();

    CompletableFuture<Optional<String>> asked =
        CompletableFuture.supplyAsync(
            () -> new RestRegistry(url, AUTH, Duration.ofSeconds(30)).byId(id));
    serveAt(URI.create(url).getPort());

    assertThat(asked.join()).contains(LONG);
  }

  @Test
  void compatibilityLevelRefusesASchemaThatCannotReadTheLastOne() throws Exception {
    send("PUT", "/config/strict", "{\"compatibility\":\"BACKWARD\"}");
    send("POST", "/subjects/strict/versions", body(INT));
    send("POST", "/subjects/strict/versions", body(LONG));

    assertThat(send("POST", "/subjects/strict/versions", body(TEXT)).statusCode()).isEqualTo(409);
    assertThat(send("POST", "/compatibility/subjects/strict/versions/1", body(INT)).body())
        .isEqualTo("{\"is_compatible\":true}");
    assertThat(send("POST", "/compatibility/subjects/strict/versions/latest", body(INT)).body())
        .isEqualTo("{\"is_compatible\":false}");
    assertThat(send("GET", "/subjects/strict/versions", "").body()).isEqualTo("[1,2]");
  }

  @Test
  void clientLiftsTheLevelOfASubjectThatRefusesItsSchema() {
    stored.requireCompatibility(subject, "FULL");
    client.register(subject, INT);

    assertThat(client.byId(client.register(subject, TEXT))).contains(TEXT);
    assertThat(stored.compatibility(subject)).contains("NONE");
  }

  @Test
  void badRequestsGetConfluentsErrorCodes() throws Exception {
    client.register("known", INT);

    assertThat(errorCode("GET", "/subjects/unknown/versions", "")).isEqualTo(40401);
    assertThat(errorCode("GET", "/subjects/known/versions/9", "")).isEqualTo(40402);
    assertThat(errorCode("POST", "/subjects/known", body(TEXT))).isEqualTo(40403);
    assertThat(errorCode("POST", "/subjects/known/versions", body("{"))).isEqualTo(42201);
    assertThat(errorCode("POST", "/subjects/known/versions", "")).isEqualTo(42201);
    assertThat(errorCode("GET", "/subjects/known/versions/first", "")).isEqualTo(42202);
    assertThat(errorCode("PUT", "/config/known", "{\"compatibility\":\"SOME\"}")).isEqualTo(42203);
    assertThat(errorCode("POST", "/subjects/known/versions", "not json")).isEqualTo(400);
  }

  @Test
  void urlMayHoldTheCredentials() {
    String url = server.url().replace("://", "://ada:p%40ss:word@");

    assertThat(new RestRegistry(url, null, BRIEFLY).latest(subject)).isEmpty();
  }

  @Test
  void wrongOrMissingPasswordNamesTheSetting() {
    for (String auth : Arrays.asList("ada:wrong", null)) {
      assertThatThrownBy(() -> new RestRegistry(server.url(), auth, BRIEFLY).latest(subject))
          .hasMessage(
              "The schema registry at %s refused the credentials (401). Check kafka.registry_auth.",
              server.url());
    }
  }

  @Test
  void registryThatIsAwayNamesTheSettingAndNoPassword() {
    String url = server.url();
    server.close();

    assertThatThrownBy(
            () -> new RestRegistry(url.replace("://", "://ada:hidden@"), null, BRIEFLY).byId(1))
        .isInstanceOf(Unreachable.class)
        .hasMessage(
            "The schema registry at %s cannot be reached: no connection could be made. Check kafka.registry.",
            url);
  }

  @Test
  void serverThatKeepsFailingCountsAsAway() {
    try (WebServer proxy =
        new WebServer(
            "A proxy", loopback(0), request -> WebServer.Answer.text(502, "Bad gateway"))) {
      assertThatThrownBy(() -> new RestRegistry(proxy.url(), null, BRIEFLY).byId(1))
          .isInstanceOf(Unreachable.class)
          .hasMessageContainingAll("502", "kafka.registry");
    }
  }

  @Test
  void addressOfSomethingElseIsNotTakenForAnEmptyRegistry() {
    assertThatThrownBy(
            () -> new RestRegistry(server.url() + "/other", AUTH, BRIEFLY).latest(subject))
        .hasMessageContainingAll("answered 404", "kafka.registry");
  }

  private void serveAt(int port) {
    stored = new TopicRegistry(SharedBroker.cluster());
    server = RegistryServer.serve(stored, loopback(port), AUTH);
  }

  private static InetSocketAddress loopback(int port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  private static String body(String schema) {
    return new ObjectMapper().createObjectNode().put("schema", schema).toString();
  }

  private int errorCode(String method, String path, String body) throws Exception {
    return new ObjectMapper().readTree(send(method, path, body).body()).path("error_code").asInt();
  }

  private HttpResponse<String> send(String method, String path, String body) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(server.url() + path))
            .header(
                "Authorization",
                "Basic " + Base64.getEncoder().encodeToString(AUTH.getBytes(UTF_8)))
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build();
    return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
  }
}
