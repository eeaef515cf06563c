package dev.medallion.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.schemas.FormatVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The file that says a folder is Medallion's state, and in which format. */
final class StateVersionFile {
  static final String FILE = "version";
  private static final FormatVersion FORMAT = new FormatVersion("state folder", 1);
  private static final Pattern MARK = Pattern.compile("medallion state (\\d{1,9})\\s*");

  private StateVersionFile() {}

  /**
   * Checks a state folder's version, or makes it one. A reset removes folders such as "logs", so
   * none may be there from before.
   */
  static void checkOrWrite(Path path, List<String> ownNames) throws IOException {
    Path file = Files.createDirectories(path).resolve(FILE);
    Matcher version = markIn(file);
    if (version.matches()) {
      FORMAT.check(Integer.parseInt(version.group(1)));
      return;
    }
    for (String name : ownNames) {
      // Another copy may have marked it meanwhile, so the mark is read again.
      if (isForeign(path.resolve(name)) && !markIn(file).matches()) {
        throw new PipelineException(
            "%s already has a \"%s\" that Medallion did not make. Set \"state\" to a folder of its own."
                .formatted(path, name));
      }
    }
    Files.writeString(
        file,
        "medallion state " + FORMAT.current() + "\n",
        StandardOpenOption.CREATE,
        StandardOpenOption.SYNC);
  }

  private static Matcher markIn(Path file) throws IOException {
    return MARK.matcher(
        Files.isRegularFile(file) ? new String(Files.readAllBytes(file), UTF_8) : "");
  }

  /** What a query or an optimize leaves before the first run does not count. */
  private static boolean isForeign(Path path) throws IOException {
    if (!Files.isDirectory(path)) {
      return Files.exists(path) && Files.size(path) > 0;
    }
    try (Stream<Path> children = Files.list(path)) {
      return children.anyMatch(
          child -> !child.toString().matches(".*[0-9a-f-]{36}\\.(tmp|parquet)"));
    }
  }
}
