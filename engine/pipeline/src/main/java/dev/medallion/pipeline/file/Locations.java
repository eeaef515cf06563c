package dev.medallion.pipeline.file;

import dev.medallion.pipeline.Source;
import dev.medallion.pipeline.internal.lake.FolderNames;
import dev.medallion.schemas.Column;
import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Resolves the paths and URLs of a pipeline file. Relative paths start at {@code base}. */
record Locations(Path base) {
  private static final Pattern SCHEME = Pattern.compile("([A-Za-z][A-Za-z0-9+.-]+)://(.*)");
  private static final Pattern GLOB = Pattern.compile("[*?\\[{]");
  private static final List<String> STORES = List.of("s3", "s3a", "abfs", "abfss", "wasb", "wasbs");
  private static final List<String> SOURCES =
      Stream.concat(STORES.stream(), Stream.of("http", "https")).toList();

  Path local(Setting setting) {
    return local(setting.string(), setting);
  }

  Path local(String text, Setting setting) {
    String path = withoutFileScheme(text);
    if (SCHEME.matcher(path).matches()) {
      throw setting.error("must be a path on this machine, not a URL.");
    }
    if (path.equals("~") || path.startsWith("~/")) {
      path = System.getProperty("user.home") + path.substring(1);
    }
    try {
      return base.resolve(path).normalize();
    } catch (InvalidPathException e) {
      throw setting.error("is not a valid path: " + e.getReason() + ".");
    }
  }

  String lake(Setting setting) {
    return url(setting, STORES)
        .map(url -> url.replaceFirst("/+$", ""))
        .orElseGet(() -> local(setting).toString());
  }

  Source.Location source(Setting setting) {
    return new Source.Location(url(setting, SOURCES).orElseGet(() -> localGlob(setting)), base);
  }

  /**
   * Only the folders before the first wildcard are resolved: on Windows a glob is no valid path.
   */
  private String localGlob(Setting setting) {
    String text = withoutFileScheme(setting.string());
    Matcher glob = GLOB.matcher(text);
    if (!glob.find()) {
      return local(text, setting).toString();
    }
    int cut =
        Math.max(
                text.lastIndexOf('/', glob.start()),
                text.lastIndexOf(File.separatorChar, glob.start()))
            + 1;
    String folder = local(text.substring(0, cut), setting).toString();
    return (folder.endsWith(File.separator) ? folder : folder + File.separator)
        + text.substring(cut);
  }

  private static String withoutFileScheme(String text) {
    return text.replaceFirst("(?i)^file:(//)?(?=/)", "");
  }

  private static Optional<String> url(Setting setting, List<String> schemes) {
    Matcher url = SCHEME.matcher(withoutFileScheme(setting.string()));
    if (!url.matches()) {
      return Optional.empty();
    }
    String scheme = Column.fold(url.group(1));
    if (!schemes.contains(scheme)) {
      throw setting.error(
          "cannot be a %s:// URL: use a local path or one of %s://."
              .formatted(scheme, String.join("://, ", schemes)));
    }
    if (url.group(2).isEmpty() || url.group(2).startsWith("/")) {
      throw setting.error("names no bucket or host after " + scheme + "://.");
    }
    return Optional.of(scheme + "://" + url.group(2));
  }

  /** Refuses a source that would read the pipeline's own files, or that reset would remove. */
  static void requireApart(Setting path, String source, String ownKey, String own) {
    requireOutside(path, source, ownKey, own);
    if (reads(source, own)) {
      throw path.error(
          ("holds \"%s\" (%s), so the pipeline would load its own files."
                  + " Move one of them, or narrow the path with a glob such as *.csv.")
              .formatted(ownKey, own));
    }
  }

  static void requireOutside(Setting path, String location, String ownKey, String own) {
    if (FolderNames.holds(own, location)) {
      throw path.error(
          "is inside \"%s\" (%s), which the pipeline writes and reset clears. Move one of them."
              .formatted(ownKey, own));
    }
  }

  /** Whether a folder lies in a source's folder, and not under a name that listings skip. */
  static boolean reads(String source, String folder) {
    String outer = FolderNames.canonical(source);
    String inner = FolderNames.canonical(folder);
    return inner.startsWith(outer) && !inner.substring(outer.length() - 1).matches(".*/[._].*");
  }
}
