package dev.medallion.export;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import java.util.zip.GZIPInputStream;

/**
 * Answers Snowflake's own driver on loopback, with the messages that the driver's source reads. So
 * the driver's part in a test is real. The service's part is only {@link SnowflakeSession}.
 */
final class SnowflakeStandIn implements AutoCloseable {
  static final String DATABASE = "SHOP";
  static final String PASSWORD = "plain-Heron-12";
  static final ObjectMapper JSON = new ObjectMapper();

  /** An account whose administrator has changed two defaults. A login may override them. */
  private static final Map<String, String> PARAMETERS =
      Map.of(
          "AUTOCOMMIT", "true",
          "CLIENT_TELEMETRY_ENABLED", "false",
          "JDBC_TREAT_DECIMAL_AS_INT", "false",
          "CLIENT_METADATA_REQUEST_USE_CONNECTION_CTX", "true");

  private final HttpServer server;
  private final Path stages;
  private final String storage = "jdbc:h2:mem:" + UUID.randomUUID();

  /** H2 drops a database in memory with its last connection. */
  private final Connection keeper = inspect();

  /** By the header that carries each one's token. */
  private final Map<String, SnowflakeSession> sessions = new HashMap<>();

  SnowflakeStandIn(Path stages) throws IOException, SQLException {
    this.stages = stages;
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::serve);
    server.start();
  }

  /** Left to itself, the driver would ask the clouds' metadata addresses where it is running. */
  String url() {
    return "jdbc:snowflake://127.0.0.1:%s/?ssl=off&account=test&disablePlatformDetection=true&disableOCSPChecks=true"
        .formatted(server.getAddress().getPort());
  }

  Connection inspect() throws SQLException {
    return DriverManager.getConnection(storage);
  }

  @Override
  public void close() throws SQLException {
    server.stop(0);
    keeper.close();
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      ObjectNode answer = JSON.createObjectNode().put("success", true);
      try {
        answer(exchange, answer);
      } catch (SQLException e) {
        answer.put("success", false).put("message", e.getMessage()).put("code", e.getErrorCode());
        answer.putObject("data").put("sqlState", e.getSQLState());
      }
      byte[] bytes = JSON.writeValueAsBytes(answer);
      exchange.sendResponseHeaders(200, bytes.length);
      exchange.getResponseBody().write(bytes);
    }
  }

  private void answer(HttpExchange exchange, ObjectNode answer) throws IOException, SQLException {
    InputStream body = exchange.getRequestBody();
    boolean packed = exchange.getRequestHeaders().containsKey("Content-Encoding");
    JsonNode request = JSON.readTree(packed ? new GZIPInputStream(body) : body);
    String token = exchange.getRequestHeaders().getFirst("Authorization");
    switch (exchange.getRequestURI().getPath()) {
      case "/session/v1/login-request" -> {
        boolean hasDatabase =
            exchange.getRequestURI().getQuery().matches("(?i).*databaseName=" + DATABASE + "\\b.*");
        answer.set("data", logIn(request.path("data"), hasDatabase));
      }
      case "/queries/v1/query-request" -> answer.set("data", session(token).answer(request));
      case "/session" -> session(token).close();
      default -> {}
    }
  }

  private ObjectNode logIn(JsonNode login, boolean hasDatabase) throws SQLException {
    if (!login.path("PASSWORD").asText().equals(PASSWORD)) {
      throw new SQLException("Incorrect username or password was specified.", "08001", 390100);
    }
    Map<String, String> parameters = new LinkedHashMap<>(PARAMETERS);
    parameters.replaceAll(
        (name, usual) -> login.path("SESSION_PARAMETERS").path(name).asText(usual));
    String token = "t" + sessions.size();
    SnowflakeSession session = new SnowflakeSession(inspect(), stages.resolve(token), parameters);
    sessions.put("Snowflake Token=\"" + token + "\"", session);

    ObjectNode data = JSON.createObjectNode().put("token", token).put("masterToken", token);
    data.put("sessionId", sessions.size()).put("serverVersion", "9.0.0");
    data.putObject("sessionInfo")
        .put("databaseName", hasDatabase ? DATABASE : null)
        .put("schemaName", hasDatabase ? "PUBLIC" : null);
    return session.withParameters(data);
  }

  private SnowflakeSession session(String token) throws SQLException {
    SnowflakeSession session = sessions.get(token);
    if (session == null) {
      throw new SQLException("There is no session for " + token, "08003");
    }
    return session;
  }
}
