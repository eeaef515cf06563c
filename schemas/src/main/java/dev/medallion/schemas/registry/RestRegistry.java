package dev.medallion.schemas.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.failsafe.Failsafe;
import dev.failsafe.FailsafeException;
import dev.failsafe.RetryPolicy;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.Unreachable;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A client of Confluent's REST API. If the registry is unreachable, it retries for half a minute.
 */
public final class RestRegistry implements SchemaRegistry {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
  private static final String EVEN_IF_DELETED = "?deleted=true";
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final String base;
  private final @Nullable String authorization;
  private final RetryPolicy<HttpResponse<String>> retries;
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT).build();
  private final Map<List<String>, Integer> registered = new ConcurrentHashMap<>();

  /** {@code auth} is "user:password", which the URL may hold instead. */
  public RestRegistry(String url, @Nullable String auth, Duration patience) {
    Matcher credentials = Pattern.compile("(?<=://)([^/]*)@").matcher(url);
    String user =
        auth == null && credentials.find()
            ? URLDecoder.decode(credentials.group(1).replace("+", "%2B"), UTF_8)
            : auth;
    this.base = credentials.replaceFirst("").replaceFirst("/+$", "");
    this.authorization =
        user == null ? null : "Basic " + Base64.getEncoder().encodeToString(user.getBytes(UTF_8));
    this.retries =
        RetryPolicy.<HttpResponse<String>>builder()
            .handle(IOException.class)
            .handleResultIf(RestRegistry::isOverloaded)
            .withBackoff(Duration.ofMillis(50), Duration.ofSeconds(2))
            .withMaxDuration(patience)
            .withMaxRetries(-1)
            .build();
  }

  @Override
  public int register(String subject, String schema) {
    Integer known = registered.get(List.of(subject, schema));
    if (known != null) {
      return known;
    }
    String path = "/subjects/" + escape(subject) + "/versions";
    ObjectNode body = JSON.createObjectNode().put("schema", schema);
    HttpResponse<String> answer = send("POST", path, body);
    if (answer.statusCode() == 409) {
      // Turn off the compatibility check: each record names its own schema, and files of one source
      // may differ in any way.
      parse(
          send(
              "PUT",
              "/config/" + escape(subject),
              JSON.createObjectNode().put("compatibility", "NONE")));
      answer = send("POST", path, body);
    }
    int id = parse(answer).path("id").asInt();
    registered.put(List.of(subject, schema), id);
    return id;
  }

  @Override
  public Optional<String> byId(int id) {
    return schemaAt("/schemas/ids/" + id);
  }

  @Override
  public Optional<String> latest(String subject) {
    return schemaAt("/subjects/" + escape(subject) + "/versions/latest");
  }

  @Override
  public Optional<WriterSchema> writerSchema(SchemaId id) {
    boolean byGuid = id instanceof SchemaId.Guid;
    HttpResponse<String> answer =
        send("GET", (byGuid ? "/schemas/guids/" : "/schemas/ids/") + id, null);
    // A registry from before GUIDs has no such route.
    if (isAbsent(answer) || (byGuid && answer.statusCode() == 404)) {
      return Optional.empty();
    }
    JsonNode schema = parse(answer);
    String type = schema.path("schemaType").asText(WriterSchema.AVRO);
    Set<String> references = new LinkedHashSet<>();
    if (type.equals(WriterSchema.AVRO)) {
      collectReferences(schema, new HashSet<>(), references);
    }
    return Optional.of(
        new WriterSchema(type, schema.path("schema").asText(), List.copyOf(references)));
  }

  @Override
  public boolean isVersionOf(String subject, String schema) {
    ObjectNode body = JSON.createObjectNode().put("schema", schema);
    return found(send("POST", "/subjects/" + escape(subject) + EVEN_IF_DELETED, body)).isPresent();
  }

  @Override
  public void delete(String subject) {
    registered.keySet().removeIf(key -> key.get(0).equals(subject));
    found(send("DELETE", "/subjects/" + escape(subject), null));
  }

  /**
   * Collects the schemas that this one refers to. One that the registry lacks is left out, and
   * Avro's parser then names the missing type.
   */
  private void collectReferences(JsonNode schema, Set<String> names, Set<String> texts) {
    for (JsonNode reference : schema.path("references")) {
      if (names.add(reference.path("name").asText())) {
        String path =
            "/subjects/%s/versions/%s"
                .formatted(
                    escape(reference.path("subject").asText()), reference.path("version").asInt());
        found(send("GET", path + EVEN_IF_DELETED, null))
            .ifPresent(
                referred -> {
                  collectReferences(referred, names, texts);
                  texts.add(referred.path("schema").asText());
                });
      }
    }
  }

  private Optional<String> schemaAt(String path) {
    return found(send("GET", path, null)).map(body -> body.path("schema").asText());
  }

  private Optional<JsonNode> found(HttpResponse<String> answer) {
    return isAbsent(answer) ? Optional.empty() : Optional.of(parse(answer));
  }

  /**
   * Whether it is a 404 with one of the registry's own error codes. Any other 404 means that the
   * URL is not a registry.
   */
  private static boolean isAbsent(HttpResponse<String> answer) {
    return answer.statusCode() == 404
        && answer.body().matches("(?s).*\"error_code\"\\s*:\\s*404\\d\\d.*");
  }

  private HttpResponse<String> send(String method, String path, @Nullable JsonNode body) {
    try {
      HttpRequest.Builder request =
          HttpRequest.newBuilder(URI.create(base + path))
              .timeout(TIMEOUT)
              .header("Accept", MEDIA_TYPE)
              .header("Content-Type", MEDIA_TYPE)
              .method(
                  method,
                  body == null
                      ? HttpRequest.BodyPublishers.noBody()
                      : HttpRequest.BodyPublishers.ofString(body.toString()));
      if (authorization != null) {
        request.header("Authorization", authorization);
      }
      return Failsafe.with(retries)
          .get(() -> client.send(request.build(), HttpResponse.BodyHandlers.ofString()));
    } catch (FailsafeException | IllegalArgumentException e) {
      // The JDK's client gives these no message.
      boolean refused = e.getCause() instanceof ConnectException;
      throw away(refused ? "no connection could be made" : MedallionException.causeOf(e), e);
    }
  }

  private static boolean isOverloaded(HttpResponse<String> answer) {
    return answer.statusCode() >= 500 || answer.statusCode() == 429;
  }

  private Unreachable away(String reason, @Nullable Throwable cause) {
    return new Unreachable(
        "The schema registry at %s cannot be reached: %s. Check kafka.registry."
            .formatted(base, reason),
        cause);
  }

  private JsonNode parse(HttpResponse<String> answer) {
    int status = answer.statusCode();
    if (status == 401 || status == 403) {
      throw new MedallionException(
          "The schema registry at %s refused the credentials (%s). Check kafka.registry_auth."
              .formatted(base, status));
    }
    if (isOverloaded(answer)) {
      throw away("it answers " + status, null);
    }
    String problem = "The schema registry at " + base + " answered " + status;
    try {
      JsonNode body = JSON.readTree(answer.body());
      if (status == 200) {
        return body;
      }
      throw new MedallionException(
          problem + ": " + body.path("message").asText() + ". Check kafka.registry.");
    } catch (IOException e) {
      throw new MedallionException(problem + ", and not in JSON. Check kafka.registry.", e);
    }
  }

  private static String escape(String subject) {
    return URLEncoder.encode(subject, UTF_8).replace("+", "%20");
  }
}
