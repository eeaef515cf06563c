package dev.medallion.watcher.origin;

import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.Column;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The folder under {@code state} where one source's downloads wait to be read. */
final class Scratch {
  private static final Logger LOG = LoggerFactory.getLogger(Scratch.class);

  private final Path folder;

  /** Removes what a killed run left behind. */
  Scratch(Path state, TableName table) {
    this.folder = state.resolve("downloads").resolve(Column.fold(table.name()));
    clear();
  }

  /** A name that no other download has, not even one of a watcher that is being replaced. */
  Path newFile() throws IOException {
    return Files.createDirectories(folder).resolve(UUID.randomUUID().toString());
  }

  static void delete(Path file) {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      LOG.warn("Could not delete {}", file, e);
    }
  }

  void clear() {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      files.forEach(Scratch::delete);
    } catch (NoSuchFileException neverUsed) {
      // Nothing has been downloaded yet.
    } catch (IOException e) {
      LOG.warn("Could not empty {}", folder, e);
    }
  }
}
