package dev.medallion.lake;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.runtime.storage.Store;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Local copies of a remote lake's files. The least recently used go when there are too many. */
final class FileCache {
  static final long CAPACITY = 2L << 30;

  /** A query may still be reading a file that it was given this long ago. */
  private static final Duration IN_USE = Duration.ofMinutes(30);

  private final Path folder;
  private final long capacity;
  private final Clock clock;
  private final AtomicLong sinceTrim;

  FileCache(Path folder, long capacity, Clock clock) {
    this.folder = folder;
    this.capacity = capacity;
    this.clock = clock;
    this.sinceTrim = new AtomicLong(capacity);
  }

  Path copyOf(Store store, String key) throws IOException {
    Optional<Path> local = store.local(key);
    if (local.isPresent()) {
      return local.get();
    }
    // A data file's name is never used again, so it identifies the content. A checkpoint's name
    // comes back when a table is rebuilt, so its size and time are part of the cache key.
    String edition = key.contains("_delta_log/") ? store.stat(key).toString() : "";
    Path copy = placeOf(store.describe(key) + edition);
    if (!copy.toFile().setLastModified(clock.millis())) {
      try (InputStream in = store.open(key)) {
        keep(in, copy);
      }
    }
    return copy;
  }

  /** A file that is made from one in the store, and kept like a copy. {@code maker} gives it up. */
  Path madeFrom(Store store, String key, Supplier<Path> maker) throws IOException {
    Path copy = placeOf("made from " + store.describe(key));
    if (!copy.toFile().setLastModified(clock.millis())) {
      try (InputStream in = Files.newInputStream(maker.get(), StandardOpenOption.DELETE_ON_CLOSE)) {
        keep(in, copy);
      }
    }
    return copy;
  }

  /** Moves a file into the store. Its writer will soon read it again, so a copy stays here. */
  void upload(Store store, String key, Path file) throws IOException {
    if (store.local(key).isEmpty()) {
      try (InputStream in = Files.newInputStream(file)) {
        keep(in, placeOf(store.describe(key)));
      }
    }
    // Sweeper may delete an uncommitted file that looks old, so give it the time of the upload.
    Files.setLastModifiedTime(file, FileTime.from(clock.instant()));
    store.moveIn(key, file);
  }

  private Path placeOf(String identity) {
    return folder.resolve(UUID.nameUUIDFromBytes(identity.getBytes(UTF_8)) + ".parquet");
  }

  private void keep(InputStream content, Path copy) throws IOException {
    Path draft = Files.createDirectories(folder).resolve(UUID.randomUUID() + ".tmp");
    try {
      long size = Files.copy(content, draft);
      Files.setLastModifiedTime(draft, FileTime.from(clock.instant()));
      Files.move(draft, copy, StandardCopyOption.ATOMIC_MOVE);
      if (sinceTrim.addAndGet(size) > capacity / 16) {
        sinceTrim.set(0);
        trim();
      }
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private void trim() throws IOException {
    record Copy(Path path, long size, long used) {}
    List<Copy> copies;
    try (Stream<Path> files = Files.list(folder)) {
      copies =
          files
              .map(file -> new Copy(file, file.toFile().length(), file.toFile().lastModified()))
              .sorted(Comparator.comparingLong(Copy::used).reversed())
              .toList();
    }
    long total = 0;
    for (Copy copy : copies) {
      total += copy.size();
      if (total > capacity && copy.used() < clock.millis() - IN_USE.toMillis()) {
        Files.deleteIfExists(copy.path());
      }
    }
  }
}
