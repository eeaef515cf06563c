package dev.medallion.lake.query;

import dev.medallion.runtime.storage.Folders;
import dev.medallion.runtime.storage.PrivateFolder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A private folder for spilled data and unfinished files. Its name starts with the id of its
 * process, so that what a killed process left is removed by the next one.
 */
final class TempFolder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TempFolder.class);
  private static final Pattern NAME = Pattern.compile("sql-(\\d{1,18})-.*");

  private final Path folder;

  private TempFolder(Path folder) {
    this.folder = folder;
  }

  static TempFolder create() throws IOException {
    String prefix = "sql-" + ProcessHandle.current().pid() + "-";
    Optional<Path> parent = PrivateFolder.temporary();
    if (parent.isEmpty()) {
      return new TempFolder(Files.createTempDirectory("medallion-" + prefix));
    }
    try (Stream<Path> others = Files.list(parent.get())) {
      others.filter(TempFolder::isAbandoned).forEach(TempFolder::delete);
    }
    return new TempFolder(Files.createTempDirectory(parent.get(), prefix));
  }

  Path resolve(String name) {
    return folder.resolve(name);
  }

  @Override
  public void close() {
    delete(folder);
  }

  private static boolean isAbandoned(Path folder) {
    Matcher name = NAME.matcher(String.valueOf(folder.getFileName()));
    return name.matches() && ProcessHandle.of(Long.parseLong(name.group(1))).isEmpty();
  }

  private static void delete(Path folder) {
    try {
      Folders.delete(folder);
    } catch (IOException | UncheckedIOException e) {
      LOG.debug("{} is left for a later process to remove", folder, e);
    }
  }
}
