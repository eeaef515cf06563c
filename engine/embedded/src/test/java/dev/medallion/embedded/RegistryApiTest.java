package dev.medallion.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.runtime.http.WebServer;
import dev.medallion.runtime.kafka.TopicRegistry;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The routes that other programs use, and Medallion's own client does not. */
class RegistryApiTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String COLOUR =
      "{\"type\":\"enum\",\"name\":\"Colour\",\"symbols\":[\"RED\"]}";

  private final TopicRegistry stored = new TopicRegistry(SharedBroker.cluster());
  private final RegistryApi api = new RegistryApi(stored);

  @AfterEach
  void close() {
    stored.close();
  }

  @Test
  void schemaIsFoundByItsSubjectItsVersionAndItsText() throws Exception {
    stored.register("paint", "\"bytes\"");
    int id = ask("POST", "subjects/paint/versions", COLOUR).path("id").asInt();

    assertThat(ask("GET", "subjects", "")).map(JsonNode::asText).contains("paint");
    assertThat(ask("GET", "schemas/ids/" + id + "/schema", "")).hasToString(COLOUR);
    assertThat(ask("GET", "schemas/ids/" + id + "/versions", ""))
        .hasToString("[{\"subject\":\"paint\",\"version\":2}]");
    assertThat(ask("GET", "subjects/paint/versions/1/schema", "")).hasToString("\"bytes\"");
    assertThat(ask("GET", "subjects/paint/versions/-1", "").path("id").asInt()).isEqualTo(id);
    assertThat(ask("POST", "subjects/paint", COLOUR.replace(",", ", ")).path("version").asInt())
        .isEqualTo(2);
    assertThat(ask("DELETE", "subjects/paint", "")).hasToString("[1,2]");
    assertThat(ask("GET", "subjects", "")).map(JsonNode::asText).doesNotContain("paint");
  }

  @Test
  void registryHoldsAvroAndAsksForNoCompatibility() throws Exception {
    assertThat(ask("GET", "schemas/types", "")).hasToString("[\"AVRO\"]");
    assertThat(ask("GET", "config", "")).hasToString("{\"compatibilityLevel\":\"NONE\"}");
  }

  @Test
  void healthNeedsNoPasswordAndAWebPageIsNotServed() throws Exception {
    InetSocketAddress free = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    try (WebServer guarded = RegistryServer.serve(stored, free, "ada:secret");
        WebServer open = RegistryServer.serve(stored, free, null)) {
      assertThat(status(get(guarded, "/health"))).isEqualTo(200);
      assertThat(status(get(guarded, "/subjects"))).isEqualTo(401);
      assertThat(status(get(open, "/subjects"))).isEqualTo(200);
      assertThat(status(get(open, "/subjects").header("Origin", open.url()))).isEqualTo(403);
    }
  }

  private JsonNode ask(String method, String path, String schema) throws Exception {
    JsonNode body = JSON.createObjectNode().put("schema", schema);
    return JSON.readTree(api.answer(method, List.of(path.split("/", -1)), body));
  }

  private static HttpRequest.Builder get(WebServer server, String path) {
    return HttpRequest.newBuilder(URI.create(server.url() + path));
  }

  private static int status(HttpRequest.Builder request) throws Exception {
    return HttpClient.newHttpClient()
        .send(request.build(), HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }
}
