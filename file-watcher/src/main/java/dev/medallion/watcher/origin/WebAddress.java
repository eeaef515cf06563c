package dev.medallion.watcher.origin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Secrets;
import java.net.Authenticator;
import java.net.PasswordAuthentication;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.util.HexFormat;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An http(s) URL, taken apart so that its secrets are never shown.
 *
 * @param uri without the user and password
 * @param login "user:password"; empty when the URL has none
 * @param shown without the login and the query, which may hold a token
 * @param fileName the last part of the path
 */
record WebAddress(URI uri, String login, String shown, String fileName) {
  private static final Pattern PARTS =
      Pattern.compile("(\\w+://)(?:([^/?#]*)@)?([^/?#]*)([^?#]*)([^#]*).*", Pattern.DOTALL);

  /** What people leave unescaped in a URL's path or query, and a browser lets pass. */
  private static final Pattern UNESCAPED =
      Pattern.compile("%(?!\\p{XDigit}{2})|[ \"<>\\[\\\\\\]^`{|}]");

  static WebAddress of(String url, Secrets secrets) {
    Matcher parts = PARTS.matcher(url);
    if (!parts.matches()) {
      throw new IllegalArgumentException("not a URL");
    }
    String host = parts.group(3);
    String path = parts.group(4);
    String shown = secrets.hide(parts.group(1) + host + path);
    String name = secrets.hide(path).replaceFirst("/+$", "").replaceFirst(".*/", "");
    try {
      URI uri =
          new URI(parts.group(1) + host + escape(path + parts.group(5))).parseServerAuthority();
      String login = decode(Objects.requireNonNullElse(parts.group(2), ""));
      return new WebAddress(uri, login, shown, name.isEmpty() ? host : decode(name));
    } catch (URISyntaxException e) {
      // The cause is left out because it quotes the whole URL.
      throw new PipelineException("%s is not a valid URL: %s.".formatted(shown, e.getReason()));
    }
  }

  /** Answers a challenge from the URL's own host, and from none that it redirects to. */
  Authenticator authenticator() {
    String[] parts = login.split(":", 2);
    return new Authenticator() {
      @Override
      protected @Nullable PasswordAuthentication getPasswordAuthentication() {
        boolean ours =
            getRequestorType() == RequestorType.SERVER
                && uri.getHost().equalsIgnoreCase(getRequestingHost());
        char[] password = (parts.length == 2 ? parts[1] : "").toCharArray();
        return ours ? new PasswordAuthentication(parts[0], password) : null;
      }
    };
  }

  @Override
  public String toString() {
    return shown;
  }

  private static String escape(String text) {
    return UNESCAPED
        .matcher(text)
        .replaceAll(found -> "%" + HexFormat.of().toHexDigits((byte) found.group().charAt(0)));
  }

  private static String decode(String text) {
    return URLDecoder.decode(escape(text).replace("+", "%2B"), UTF_8);
  }
}
