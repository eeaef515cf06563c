package dev.medallion.runtime.storage;

import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URL;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.jar.JarEntry;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A native library, unpacked once per user and version into a private folder. Left alone, DuckDB
 * and RocksDB unpack theirs on every start, and leave the copy behind when killed.
 */
public final class NativeLibrary {
  private static final Logger LOG = LoggerFactory.getLogger(NativeLibrary.class);

  private NativeLibrary() {}

  /** The unpacked copy of an entry of a jar; empty when no folder can keep one. */
  public static Optional<Path> cached(URL packed, String fileName) {
    return PrivateFolder.at(cacheHome().resolve("medallion").resolve("native"))
        .flatMap(folder -> in(folder, packed, fileName))
        .or(() -> PrivateFolder.temporary().flatMap(folder -> in(folder, packed, fileName)));
  }

  public static Optional<Path> in(Path folder, URL packed, String fileName) {
    try {
      JarEntry entry = ((JarURLConnection) packed.openConnection()).getJarEntry();
      String name = "%x-%x".formatted(entry.getCrc(), entry.getSize());
      Path library = Files.createDirectories(folder.resolve(name)).resolve(fileName);
      if (!isWhole(library, entry)) {
        unpack(packed, entry, library);
      }
      // False on a file system that is mounted noexec, from which nothing can be loaded.
      return Files.isExecutable(library) ? Optional.of(library) : Optional.empty();
    } catch (IOException e) {
      LOG.debug("{} cannot be kept in {}", fileName, folder, e);
      return Optional.empty();
    }
  }

  // Under the lock the unfinished file can have a fixed name, so kills do not pile up copies.
  private static void unpack(URL packed, JarEntry entry, Path library) throws IOException {
    Path lockFile = library.resolveSibling("lock");
    Path part = library.resolveSibling("part");
    try (FileChannel lock =
        FileChannel.open(lockFile, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      lock.lock();
      if (isWhole(library, entry)) {
        return;
      }
      try (InputStream bytes = packed.openStream()) {
        Files.copy(bytes, part, StandardCopyOption.REPLACE_EXISTING);
      }
      try (FileChannel written = FileChannel.open(part, StandardOpenOption.WRITE)) {
        written.force(true);
      }
      part.toFile().setExecutable(true);
      Files.move(part, library, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  private static boolean isWhole(Path library, JarEntry entry) throws IOException {
    return Files.isRegularFile(library) && Files.size(library) == entry.getSize();
  }

  private static Path cacheHome() {
    String chosen = System.getenv("XDG_CACHE_HOME");
    Path home =
        chosen == null || chosen.isEmpty()
            ? Path.of(System.getProperty("user.home"), ".cache")
            : Path.of(chosen);
    return home.isAbsolute() ? home : Path.of(System.getProperty("java.io.tmpdir"));
  }
}
