package dev.medallion.pipeline.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.Secrets;
import java.net.URLDecoder;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Collects the credentials in the values that are read, by the setting's name or by their form. */
final class SecretFinder {
  private static final String SECRET_WORD =
      "(?:password|passwd|pwd|passphrase|passcode|secret|token|key|sig|signature|credentials?)";
  private static final Pattern SECRET_SETTING =
      Pattern.compile(
          "(?i)(?:kafka|storage|export\\.[^.]+)\\..*(?:"
              + SECRET_WORD
              + "|jaas\\.config|user\\.info|registry_auth|connection_string|key_base64)");
  private static final Pattern USER_AND_PASSWORD = Pattern.compile("(?i).*(?:_auth|user\\.info)");
  private static final Pattern URL = Pattern.compile("(?i)\\s*(?:jdbc:|[a-z][a-z0-9+.-]*://)");
  // Before the @ of an Azure URL stands a container, which has no colon and is no secret.
  private static final Pattern USER_INFO =
      Pattern.compile("(?i)://([^/?:]*:[^/?]*)@|https?://([^/?:]+)@|:thin:[^/@]+/(.+)@");
  private static final Pattern ASSIGNMENT =
      Pattern.compile(
          "(?i)"
              + SECRET_WORD
              + "\\s*=\\s*(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|'([^']*)'|([^&;\\s]+))");

  private final Set<String> values = new LinkedHashSet<>();

  void inspect(String path, String value) {
    if (SECRET_SETTING.matcher(path).matches()) {
      add(value);
      addAll(ASSIGNMENT, value);
      if (USER_AND_PASSWORD.matcher(path).matches()) {
        addPassword(value);
      }
    }
    if (URL.matcher(value).lookingAt()) {
      addAll(USER_INFO, value).forEach(this::addPassword);
      boolean signed = !addAll(ASSIGNMENT, value).isEmpty();
      if (signed && value.contains("?")) {
        add(value.substring(value.indexOf('?') + 1));
      }
    }
  }

  void add(String secret) {
    values.add(secret.strip());
    if (secret.matches("(?:[^%]++|%\\p{XDigit}{2})*+")) {
      values.add(URLDecoder.decode(secret.replace("+", "%2B"), UTF_8).strip());
    }
  }

  Secrets found() {
    return new Secrets(values);
  }

  private void addPassword(String userAndPassword) {
    add(userAndPassword.substring(userAndPassword.indexOf(':') + 1));
  }

  private List<String> addAll(Pattern pattern, String value) {
    List<String> found =
        pattern
            .matcher(value)
            .results()
            .flatMap(match -> IntStream.rangeClosed(1, match.groupCount()).mapToObj(match::group))
            .filter(Objects::nonNull)
            .toList();
    found.forEach(this::add);
    return found;
  }
}
