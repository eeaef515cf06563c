package dev.medallion.lake;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Local files that are still being written. Each is named after its process, so a dead one's can
 * go.
 */
final class Scratch {
  private static final Logger LOG = LoggerFactory.getLogger(Scratch.class);
  private static final Pattern OWNER = Pattern.compile("(\\d{1,18})-.*");

  private final Path folder;
  private final AtomicBoolean cleared = new AtomicBoolean();

  Scratch(Path folder) {
    this.folder = folder;
  }

  /** A path at which there is no file yet. */
  Path newFile() throws IOException {
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    if (!cleared.getAndSet(true)) {
      try (Stream<Path> files = Files.list(folder)) {
        files.filter(Scratch::isAbandoned).forEach(Scratch::discard);
      }
    }
    return folder.resolve(ProcessHandle.current().pid() + "-" + UUID.randomUUID() + ".tmp");
  }

  static void discard(Path file) {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      LOG.warn("Could not delete {}", file, e);
    }
  }

  /**
   * A container gives each run the same process id, so the owner must also be older than the file.
   */
  private static boolean isAbandoned(Path file) {
    Matcher owner = OWNER.matcher(file.getFileName().toString());
    Instant written = Instant.ofEpochMilli(file.toFile().lastModified());
    return owner.matches()
        && ProcessHandle.of(Long.parseLong(owner.group(1)))
            .map(
                process ->
                    process
                        .info()
                        .startInstant()
                        .orElse(Instant.MIN)
                        .isAfter(written.plusSeconds(2)))
            .orElse(true);
  }
}
