package dev.medallion.runtime.storage.internal;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.medallion.runtime.storage.Folders;
import dev.medallion.runtime.storage.PrivateFolder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A folder of temporary files. Their names hold the id of the process that made them, so the next
 * process removes what a killed one left. Safe for many threads.
 */
public final class TempFolder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TempFolder.class);
  private static final String PREFIX = "tmp-" + ProcessHandle.current().pid() + "-";

  /** Matches tmp-PID-x, and the sql-PID-x and PID-x.tmp of version 0.1. */
  private static final Pattern OWNER = Pattern.compile("(?:tmp-|sql-|(?=.*\\.tmp$))(\\d{1,18})-.*");

  private final Path folder;
  private final AtomicBoolean swept = new AtomicBoolean();

  private TempFolder(Path folder) {
    this.folder = folder;
  }

  /** A new folder under {@code java.io.tmpdir} that only this user can read. Close it. */
  public static TempFolder create() throws IOException {
    Optional<Path> parent = PrivateFolder.temporary();
    if (parent.isEmpty()) {
      return at(Files.createTempDirectory("medallion-" + PREFIX));
    }
    at(parent.get()).discardIf(TempFolder::isAbandoned);
    return at(Files.createTempDirectory(parent.get(), PREFIX));
  }

  /** The folder at a known path, which processes may share. It is made with its first file. */
  public static TempFolder at(Path folder) {
    return new TempFolder(folder);
  }

  /** A file under {@code java.io.tmpdir} that is gone once it is closed or the process ends. */
  public static FileChannel openFile() throws IOException {
    return FileChannel.open(Files.createTempFile("medallion-", null), READ, WRITE, DELETE_ON_CLOSE);
  }

  /** A path at which there is no file yet, and which no one else is given. */
  public Path newFile() throws IOException {
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    if (!swept.getAndSet(true)) {
      discardIf(TempFolder::isAbandoned);
    }
    return folder.resolve(PREFIX + UUID.randomUUID());
  }

  /** For a folder from {@link #create}, in which every name is free. */
  public Path resolve(String name) {
    return folder.resolve(name);
  }

  /** Deletes every file, whichever process made it. */
  public void clear() {
    discardIf(any -> true);
  }

  /** Deletes the folder with all in it. */
  @Override
  public void close() {
    discard(folder);
  }

  /** Deletes a temporary file or folder. A failure is only logged: a later process tries again. */
  public static void discard(Path path) {
    try {
      Folders.delete(path);
    } catch (IOException | UncheckedIOException e) {
      if (Files.exists(path)) {
        LOG.warn("Could not delete {}", path, e);
      }
    }
  }

  private void discardIf(Predicate<Path> unwanted) {
    try (Stream<Path> files = Files.list(folder)) {
      files.filter(unwanted).forEach(TempFolder::discard);
    } catch (NoSuchFileException neverUsed) {
      // There is nothing to delete.
    } catch (IOException | UncheckedIOException e) {
      LOG.warn("Could not list {}", folder, e);
    }
  }

  /**
   * A container gives each run the same process id, so the owner must also be older than the file.
   */
  private static boolean isAbandoned(Path file) {
    Matcher owner = OWNER.matcher(String.valueOf(file.getFileName()));
    Instant written = Instant.ofEpochMilli(file.toFile().lastModified());
    return owner.matches()
        && ProcessHandle.of(Long.parseLong(owner.group(1)))
            .map(process -> process.info().startInstant().orElse(Instant.MIN))
            .map(started -> started.isAfter(written.plusSeconds(2)))
            .orElse(true);
  }
}
