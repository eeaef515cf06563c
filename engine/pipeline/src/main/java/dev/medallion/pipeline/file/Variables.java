package dev.medallion.pipeline.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Expands <code>${NAME}</code> and <code>${file:PATH}</code> in a value that is already parsed. */
final class Variables {
  private static final Pattern REFERENCE = Pattern.compile("\\$\\$\\{|\\$\\{([^}]*)(\\})?");
  private static final Pattern NAME = Pattern.compile("(?s)([A-Za-z_]\\w*)(?::-(.*))?");
  private static final String FILE = "file:";
  private static final int MAX_SECRET_BYTES = 1 << 20;

  private final Map<String, String> environment;
  private final Locations locations;
  private final SecretFinder secrets;

  Variables(Map<String, String> environment, Locations locations, SecretFinder secrets) {
    this.environment = environment;
    this.locations = locations;
    this.secrets = secrets;
  }

  String expand(String text, Setting setting) {
    String expanded =
        REFERENCE
            .matcher(text)
            .replaceAll(
                match ->
                    Matcher.quoteReplacement(
                        match.group(1) == null
                            ? "${"
                            : valueOf(match.group(2) == null ? "" : match.group(1), setting)));
    secrets.inspect(setting.path(), expanded);
    return expanded;
  }

  private String valueOf(String reference, Setting setting) {
    if (reference.startsWith(FILE)) {
      return contentOf(locations.local(reference.substring(FILE.length()), setting), setting);
    }
    Matcher name = NAME.matcher(reference);
    if (!name.matches()) {
      throw setting.error(
          "has a \"${\" that is not ${NAME}, ${NAME:-default} or ${file:PATH}."
              + " Write $${ for the characters themselves.");
    }
    String value = environment.get(name.group(1));
    if (name.group(2) != null && (value == null || value.isEmpty())) {
      return name.group(2);
    }
    if (value == null) {
      throw setting.error(
          "needs the environment variable " + name.group(1) + ", which is not set.");
    }
    return value;
  }

  private String contentOf(Path file, Setting setting) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_SECRET_BYTES + 1);
      if (bytes.length > MAX_SECRET_BYTES) {
        throw setting.error("reads " + file + ", which is over 1 MiB: too large for a secret.");
      }
      String content = new String(bytes, UTF_8).replaceAll("^\uFEFF|[\r\n]++\\z", "");
      secrets.add(content);
      return content;
    } catch (NoSuchFileException e) {
      throw setting.error("reads " + file + ", which does not exist.");
    } catch (IOException e) {
      throw setting.error("cannot read " + file + ": " + MedallionException.causeOf(e));
    }
  }
}
