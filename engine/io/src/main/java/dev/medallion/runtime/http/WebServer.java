package dev.medallion.runtime.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The JDK's server, with one function from request to answer. */
public final class WebServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebServer.class);

  /** Enough that slow answers do not hold up a health check. */
  private static final int THREADS = 64;

  /** A whole answer. */
  public record Answer(int status, String mediaType, String body) {
    public static Answer text(int status, String body) {
      return new Answer(status, "text/plain; charset=utf-8", body + "\n");
    }
  }

  /** Answers one request. */
  @FunctionalInterface
  public interface Routes {
    Answer answer(HttpExchange request) throws IOException;
  }

  private final HttpServer server;
  private final String host;

  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(THREADS, THREADS, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>());

  /** {@code what} names the server in the message for an address that is taken. */
  public WebServer(String what, InetSocketAddress address, Routes routes) {
    // Otherwise headers and body wait for each other's acknowledgement, 40 ms a request.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    host = address.getHostString();
    try {
      server = HttpServer.create(address, 0);
    } catch (IOException e) {
      throw new MedallionException(
          "%s cannot listen on %s:%s: %s. Choose another host or port."
              .formatted(what, host, address.getPort(), MedallionException.causeOf(e)),
          e);
    }
    threads.allowCoreThreadTimeOut(true);
    server.setExecutor(threads);
    server.createContext("/", request -> respond(request, routes));
    server.start();
  }

  public int port() {
    return server.getAddress().getPort();
  }

  public String url() {
    return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private static void respond(HttpExchange request, Routes routes) throws IOException {
    try (request) {
      Answer answer;
      try {
        answer = routes.answer(request);
      } catch (RuntimeException e) {
        LOG.warn("A request failed", e);
        answer = Answer.text(503, "The request failed. The log says why.");
      }
      byte[] body = answer.body().getBytes(UTF_8);
      boolean headOnly = request.getRequestMethod().equals("HEAD");
      request.getResponseHeaders().set("Content-Type", answer.mediaType());
      request.sendResponseHeaders(answer.status(), headOnly ? -1 : body.length);
      if (!headOnly) {
        request.getResponseBody().write(body);
      }
    }
  }
}
