package dev.medallion.runtime.storage.internal;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Shows which of the processes that share a folder are alive. Each draws a number, and locks that
 * byte of the folder's lock file until it ends. Process ids would not do, since containers cannot
 * see each other's, and each is process 1. Safe for many threads.
 */
final class FolderLock {
  /** The number that this process has drawn. */
  static final int OWN_NUMBER = new SecureRandom().nextInt(Integer.MAX_VALUE);

  private static final String FILE = ".lock";

  /** One for each file, since closing any channel of a file frees all the process's locks on it. */
  private static final Map<Path, FolderLock> HELD = new HashMap<>();

  private final Path file;
  private final FileChannel channel;
  private final @Nullable Object fileKey;

  private FolderLock(Path file) throws IOException {
    this.file = file;
    channel = FileChannel.open(file, CREATE, READ, WRITE);
    try {
      channel.tryLock(OWN_NUMBER, 1, /* shared= */ false);
      fileKey = keyOf(file);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  /** Takes this process's lock in a folder, unless it still has it. */
  static synchronized FolderLock hold(Path folder) throws IOException {
    Path file = folder.toRealPath().resolve(FILE);
    FolderLock lock = HELD.get(file);
    if (lock != null && lock.isInPlace()) {
      return lock;
    }
    if (lock != null) {
      HELD.remove(file);
      lock.channel.close();
    }
    lock = new FolderLock(file);
    HELD.put(file, lock);
    return lock;
  }

  /** Whether the process with this number has ended. False if that cannot be told. */
  synchronized boolean hasEnded(long number) {
    try (FileLock probe = channel.tryLock(number, 1, /* shared= */ true)) {
      return probe != null;
    } catch (OverlappingFileLockException | IOException ownOrUnknown) {
      return false;
    }
  }

  /** The file may have been deleted, as by a reset or by a cleaner of /tmp. */
  private boolean isInPlace() throws IOException {
    try {
      return Objects.equals(fileKey, keyOf(file));
    } catch (NoSuchFileException deleted) {
      return false;
    }
  }

  private static @Nullable Object keyOf(Path file) throws IOException {
    return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
  }
}
