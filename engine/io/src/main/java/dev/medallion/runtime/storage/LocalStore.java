package dev.medallion.runtime.storage;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/** A folder on this machine. */
final class LocalStore implements Store {
  private final Path root;

  LocalStore(Path root) {
    this.root = root;
  }

  @Override
  public String describe(String key) {
    return root.resolve(key).toString();
  }

  @Override
  public void list(String folder, Consumer<Entry> each) throws IOException {
    Path start = root.resolve(folder);
    if (!Files.isDirectory(start)) {
      return;
    }
    // The dot enters a start that is itself a link. Links below it are never followed.
    Files.walkFileTree(
        start.resolve("."),
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            each.accept(entry(file, attributes));
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path file, IOException e) throws IOException {
            if (e instanceof NoSuchFileException) {
              return FileVisitResult.CONTINUE;
            }
            throw e;
          }
        });
  }

  @Override
  public List<Entry> listFrom(String folder, String from) throws IOException {
    List<Entry> entries = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(root.resolve(folder))) {
      for (Path file : files) {
        if (file.getFileName().toString().compareTo(from) >= 0) {
          stat(file).ifPresent(entries::add);
        }
      }
    } catch (NoSuchFileException e) {
      return List.of();
    }
    entries.sort(Comparator.comparing(Entry::key));
    return entries;
  }

  @Override
  public Optional<Entry> stat(String key) throws IOException {
    return stat(root.resolve(key));
  }

  @Override
  public InputStream open(String key) throws IOException {
    return Files.newInputStream(root.resolve(key));
  }

  @Override
  public Optional<Path> local(String key) {
    return Optional.of(root.resolve(key));
  }

  @Override
  public boolean putIfAbsent(String key, byte[] content) throws IOException {
    Path target = root.resolve(key);
    Path draft = draftBeside(target);
    try {
      sync(Files.write(draft, content));
      // A rename would replace another writer's file. A link fails instead.
      Files.createLink(target, draft);
      syncFolder(draft);
      return true;
    } catch (FileAlreadyExistsException e) {
      return false;
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  @Override
  public void moveIn(String key, Path file) throws IOException {
    Path target = root.resolve(key);
    Path draft = draftBeside(target);
    try {
      Files.move(sync(file), target, StandardCopyOption.ATOMIC_MOVE);
    } catch (AtomicMoveNotSupportedException onAnotherDisk) {
      try {
        Files.move(sync(Files.copy(file, draft)), target, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
      Files.delete(file);
    }
    syncFolder(target);
  }

  @Override
  public void delete(String key) throws IOException {
    Files.deleteIfExists(root.resolve(key));
  }

  private Optional<Entry> stat(Path file) throws IOException {
    try {
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      return attributes.isRegularFile() ? Optional.of(entry(file, attributes)) : Optional.empty();
    } catch (NoSuchFileException e) {
      return Optional.empty();
    }
  }

  private Entry entry(Path file, BasicFileAttributes attributes) {
    String key = root.normalize().relativize(file.normalize()).toString();
    return new Entry(
        key.replace(file.getFileSystem().getSeparator(), "/"),
        attributes.size(),
        attributes.lastModifiedTime().toInstant(),
        "");
  }

  private static Path draftBeside(Path target) throws IOException {
    Path folder = requireNonNull(target.getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    return folder.resolve("." + UUID.randomUUID() + ".tmp");
  }

  private static Path sync(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.force(true);
    }
    return file;
  }

  private static void syncFolder(Path file) throws IOException {
    // Windows cannot open a folder, and its file systems journal names anyway.
    if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      try (FileChannel channel = FileChannel.open(requireNonNull(file.getParent()))) {
        channel.force(true);
      }
    }
  }
}
