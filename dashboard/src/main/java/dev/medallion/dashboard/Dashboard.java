package dev.medallion.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.medallion.lake.Lake;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Clock;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves a pipeline's read-only page, with /health and /ready, until it is closed. */
public final class Dashboard implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Dashboard.class);
  private static final String API = "/api/";

  private final HttpServer server;
  private final InetAddress bound;
  private final ExecutorService threads = Executors.newCachedThreadPool(Dashboard::daemon);
  private final Access access;
  private final Documents documents;
  private final Map<String, Reply> files = Page.files();

  private Dashboard(HttpServer server, InetAddress bound, Access access, Documents documents) {
    this.server = server;
    this.bound = bound;
    this.access = access;
    this.documents = documents;
  }

  /**
   * Starts serving. Port 0 picks a free one.
   *
   * @param token what a visitor must show; required unless the address is a loopback one
   */
  public static Dashboard serve(
      Pipeline pipeline, InetSocketAddress address, @Nullable String token) {
    Access access = new Access(address, token);
    Documents documents = new Documents(pipeline, Lake.open(pipeline), Clock.systemUTC());
    try {
      Dashboard dashboard =
          new Dashboard(HttpServer.create(address, 0), address.getAddress(), access, documents);
      dashboard.server.createContext("/", dashboard::handle);
      dashboard.server.setExecutor(dashboard.threads);
      dashboard.server.start();
      return dashboard;
    } catch (IOException e) {
      throw new MedallionException(
          "The dashboard cannot listen on %s port %s: %s. Choose another with --port or --host."
              .formatted(address.getHostString(), address.getPort(), MedallionException.causeOf(e)),
          e);
    }
  }

  /** Where to open it on this machine. It holds no token. */
  public URI url() {
    String host = bound.isAnyLocalAddress() ? "localhost" : bound.getHostAddress();
    try {
      return new URI("http", null, host, server.getAddress().getPort(), "/", null, null);
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdown();
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Reply reply = reply(exchange);
      Headers headers = exchange.getResponseHeaders();
      headers.set("Content-Type", reply.type() + "; charset=utf-8");
      headers.set("Content-Security-Policy", Page.LIVE_POLICY);
      headers.set("X-Content-Type-Options", "nosniff");
      headers.set("Cross-Origin-Resource-Policy", "same-origin");
      headers.set("Referrer-Policy", "no-referrer");
      headers.set("Cache-Control", "no-store");
      byte[] body =
          exchange.getRequestMethod().equals("HEAD") ? new byte[0] : reply.body().getBytes(UTF_8);
      exchange.sendResponseHeaders(reply.status(), body.length == 0 ? -1 : body.length);
      exchange.getResponseBody().write(body);
    }
  }

  private Reply reply(HttpExchange exchange) {
    if (!exchange.getRequestMethod().equals("GET")) {
      exchange.getResponseHeaders().set("Allow", "GET");
      return Reply.text(405, "The dashboard is read-only.");
    }
    String path = exchange.getRequestURI().getPath();
    // Health probes have no token and address the pod by its IP, so these two routes skip the
    // access check. They reveal no data.
    if (path.equals("/health")) {
      return Reply.text(200, "ok");
    }
    if (path.equals("/ready")) {
      return document("status").status() == 200
          ? Reply.text(200, "ready")
          : Reply.text(503, "The lake cannot be read.");
    }
    return access
        .intercept(exchange)
        .orElseGet(
            () ->
                path.startsWith(API)
                    ? document(path.substring(API.length()))
                    : files.getOrDefault(path, Reply.NOT_FOUND));
  }

  private Reply document(String name) {
    if (!documents.names().contains(name)) {
      return Reply.NOT_FOUND;
    }
    try {
      return new Reply(200, "application/json", documents.json(name));
    } catch (RuntimeException e) {
      LOG.warn("The dashboard could not read {}", name, e);
      return Reply.text(500, documents.explain(e));
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "dashboard");
    thread.setDaemon(true);
    return thread;
  }
}
