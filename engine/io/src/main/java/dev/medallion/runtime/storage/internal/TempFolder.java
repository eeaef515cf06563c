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
 * A folder of temporary files. Their names say which process made them, by its number in the {@link
 * FolderLock}, so the next process removes what a killed one left. Safe for many threads.
 */
public final class TempFolder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TempFolder.class);
  private static final String PREFIX = "staged-" + FolderLock.OWN_NUMBER + "-";
  private static final Pattern OWNER = Pattern.compile("staged-(\\d{1,10})-.*");

  /** Matches the sql-PID-x and PID-x.tmp of version 0.1, which takes no lock. */
  private static final Pattern OLD_OWNER = Pattern.compile("(?:sql-|(?=.*\\.tmp$))(\\d{1,18})-.*");

  private final Path folder;
  private final boolean shared;
  private final AtomicBoolean swept = new AtomicBoolean();

  private TempFolder(Path folder, boolean shared) {
    this.folder = folder;
    this.shared = shared;
  }

  /** A new folder under {@code java.io.tmpdir} that only this user can read. Close it. */
  public static TempFolder create() throws IOException {
    Optional<Path> parent = PrivateFolder.temporary();
    if (parent.isEmpty()) {
      return unshared(Files.createTempDirectory("medallion-" + PREFIX));
    }
    at(parent.get()).join();
    return unshared(Files.createTempDirectory(parent.get(), PREFIX));
  }

  /** The folder at a known path, which processes may share. It is made with its first file. */
  public static TempFolder at(Path folder) {
    return new TempFolder(folder, /* shared= */ true);
  }

  /** The same for a folder that this process has alone, and empties with {@link #clear}. */
  public static TempFolder unshared(Path folder) {
    return new TempFolder(folder, /* shared= */ false);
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
    if (shared) {
      join();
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

  /** Shows others that this process is alive. The first call deletes what dead ones have left. */
  private void join() throws IOException {
    FolderLock lock = FolderLock.hold(folder);
    if (!swept.getAndSet(true)) {
      discardIf(file -> isAbandoned(file, lock));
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

  private static boolean isAbandoned(Path file, FolderLock lock) {
    Matcher owner = OWNER.matcher(String.valueOf(file.getFileName()));
    return owner.matches()
        ? lock.hasEnded(Long.parseLong(owner.group(1)))
        : isAbandonedByOldVersion(file);
  }

  /**
   * A container gives each run the same process id, so the owner must also be older than the file.
   */
  private static boolean isAbandonedByOldVersion(Path file) {
    Matcher owner = OLD_OWNER.matcher(String.valueOf(file.getFileName()));
    Instant written = Instant.ofEpochMilli(file.toFile().lastModified());
    return owner.matches()
        && ProcessHandle.of(Long.parseLong(owner.group(1)))
            .map(process -> process.info().startInstant().orElse(Instant.MIN))
            .map(started -> started.isAfter(written.plusSeconds(2)))
            .orElse(true);
  }
}
