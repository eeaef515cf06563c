package dev.medallion.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.runtime.http.WebServer.Answer;
import dev.medallion.schemas.internal.Sha256;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Who may read the page. On loopback the Host header must name this machine, which stops a web page
 * that points its own domain at 127.0.0.1. Beyond loopback the names cannot be known, and the token
 * does that job: a browser sends its cookie only to the host that set it.
 */
final class Access {
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[(::|(0:){7})1])(:\\d{1,5})?");
  private static final Pattern TOKEN_PARAMETER = Pattern.compile("(?:^|&)token=([^&]*)");
  private static final String BEARER = "Bearer ";

  private final boolean loopback;
  private final @Nullable String token;

  Access(InetSocketAddress address, @Nullable String token) {
    if (address.isUnresolved()) {
      throw new PipelineException(
          "--host " + address.getHostString() + " is not a known name or address.");
    }
    this.loopback = address.getAddress().isLoopbackAddress();
    this.token = token == null || token.isBlank() ? null : token;
    if (!loopback && this.token == null) {
      throw new PipelineException(
          "On --host %s other machines could read your data, so the dashboard needs a token. Set MEDALLION_DASHBOARD_TOKEN or give --token."
              .formatted(address.getHostString()));
    }
  }

  /** The reply that takes the place of the page, unless the request may go on. */
  Optional<Answer> intercept(HttpExchange exchange) {
    List<String> hosts = headers(exchange, "Host");
    if (hosts.size() != 1 || (loopback && !LOOPBACK.matcher(hosts.get(0)).matches())) {
      return Optional.of(Answers.text(403, "Open the dashboard as localhost or 127.0.0.1."));
    }
    if (token == null) {
      return Optional.empty();
    }
    // Cookies are shared by all the ports of a host, so the name tells dashboards apart.
    String cookie =
        "medallion-" + exchange.getLocalAddress().getPort() + "=" + Sha256.base64(token);
    Matcher given =
        TOKEN_PARAMETER.matcher(Objects.toString(exchange.getRequestURI().getRawQuery(), ""));
    if (given.find() && same(token, URLDecoder.decode(given.group(1).replace("+", "%2B"), UTF_8))) {
      exchange.getResponseHeaders().set("Set-Cookie", cookie + "; HttpOnly; SameSite=Lax");
      exchange.getResponseHeaders().set("Location", "./");
      return Optional.of(Answers.text(303, "The token is accepted."));
    }
    String bearer = BEARER + token;
    boolean known =
        headers(exchange, "Authorization").stream().anyMatch(header -> same(bearer, header))
            || headers(exchange, "Cookie").stream()
                .flatMap(header -> Arrays.stream(header.split(";", -1)))
                .anyMatch(each -> same(cookie, each.strip()));
    if (known) {
      return Optional.empty();
    }
    exchange.getResponseHeaders().set("WWW-Authenticate", BEARER.strip());
    return Optional.of(
        Answers.text(401, "This dashboard needs its token. Add ?token=YOUR_TOKEN to the address."));
  }

  private static List<String> headers(HttpExchange exchange, String name) {
    return exchange.getRequestHeaders().getOrDefault(name, List.of());
  }

  /** Takes the same time wherever they differ. */
  private static boolean same(String expected, String given) {
    return MessageDigest.isEqual(given.getBytes(UTF_8), expected.getBytes(UTF_8));
  }
}
