package dev.medallion.stores;

import dev.medallion.pipeline.PipelineException;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A value with the setting or variable that gave it, so that an error can name that. */
record ConfigValue(String value, String source) {
  static Optional<ConfigValue> of(@Nullable String value, String source) {
    return Optional.ofNullable(value)
        .filter(text -> !text.isBlank())
        .map(text -> new ConfigValue(text.strip(), source));
  }

  /** The setting, or else the first of the variables that is set. */
  static Optional<ConfigValue> first(
      @Nullable String value,
      String setting,
      Map<String, String> environment,
      String... variables) {
    return of(value, setting)
        .or(
            () ->
                Stream.of(variables)
                    .flatMap(name -> of(environment.get(name), name).stream())
                    .findFirst());
  }

  URI asUrl() {
    try {
      URI url = new URI(value);
      if (value.matches("(?i)https?://.*") && url.getHost() != null) {
        return url;
      }
    } catch (java.net.URISyntaxException e) {
      throw notUrl();
    }
    throw notUrl();
  }

  /** The value may be a secret. */
  @Override
  public String toString() {
    return source;
  }

  private PipelineException notUrl() {
    return new PipelineException(source + " must give a URL such as https://host:9000.");
  }
}
