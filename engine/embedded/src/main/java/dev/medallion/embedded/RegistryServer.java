package dev.medallion.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import dev.medallion.runtime.http.WebServer;
import dev.medallion.runtime.kafka.TopicRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Serves a registry over HTTP. */
public final class RegistryServer {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
  private static final int LARGEST_REQUEST = 16 << 20;

  private final RegistryApi api;
  private final byte @Nullable [] authorization;

  private RegistryServer(TopicRegistry registry, @Nullable String auth) {
    this.api = new RegistryApi(registry);
    this.authorization =
        auth == null
            ? null
            : ("Basic " + Base64.getEncoder().encodeToString(auth.getBytes(UTF_8))).getBytes(UTF_8);
  }

  /** With {@code auth}, as "user:password", every route but /health and /ready asks for it. */
  public static WebServer serve(
      TopicRegistry registry, InetSocketAddress address, @Nullable String auth) {
    return new WebServer(
        "The schema registry", address, new RegistryServer(registry, auth)::answer);
  }

  private WebServer.Answer answer(HttpExchange request) throws IOException {
    String path = request.getRequestURI().getRawPath();
    if (path.equals("/health") || path.equals("/ready")) {
      return WebServer.Answer.text(200, "ok");
    }
    try {
      authorize(request);
      List<String> parts =
          Arrays.stream(path.split("/", -1))
              .filter(part -> !part.isEmpty())
              .map(part -> URLDecoder.decode(part.replace("+", "%2B"), UTF_8))
              .toList();
      return new WebServer.Answer(
          200, MEDIA_TYPE, api.answer(request.getRequestMethod(), parts, body(request)));
    } catch (RegistryApi.Refused e) {
      String body =
          JSON.createObjectNode()
              .put("error_code", e.code)
              .put("message", e.getMessage())
              .toString();
      return new WebServer.Answer(e.code < 1000 ? e.code : e.code / 100, MEDIA_TYPE, body);
    }
  }

  private void authorize(HttpExchange request) {
    String given =
        Objects.requireNonNullElse(request.getRequestHeaders().getFirst("Authorization"), "");
    if (authorization != null && !MessageDigest.isEqual(authorization, given.getBytes(UTF_8))) {
      request.getResponseHeaders().set("WWW-Authenticate", "Basic realm=\"medallion\"");
      throw new RegistryApi.Refused(401, "Unauthorized");
    }
    // Only a browser sends this, and no web page has any business here.
    if (request.getRequestHeaders().containsKey("Origin")) {
      throw new RegistryApi.Refused(403, "Requests from web pages are not served");
    }
  }

  private static JsonNode body(HttpExchange request) throws IOException {
    try {
      return JSON.readTree(request.getRequestBody().readNBytes(LARGEST_REQUEST));
    } catch (JsonProcessingException e) {
      throw new RegistryApi.Refused(400, "The request is not JSON, or is too large");
    }
  }
}
