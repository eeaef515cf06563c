package dev.medallion.watcher.origin;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.watcher.ledger.Stamp;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A folder, file or glob on this machine. */
final class FolderOrigin implements Origin {
  private static final Duration SHORTEST_REST = Duration.ofSeconds(2);
  private static final Duration LONGEST_REST = Duration.ofMinutes(10);
  private static final Duration REST_WHILE_MISSING = Duration.ofMillis(500);

  /** Sources that have notifications list at most this often between them. */
  private static final Duration BETWEEN_WATCHED_SOURCES = Duration.ofMillis(125);

  private final String location;
  private final Path home;
  private final List<Path> own = new ArrayList<>();
  private final Function<String, Optional<Stamp>> known;
  private final FolderLogs logs;
  private final Warnings warnings;
  private final FolderWatch watch;
  private @Nullable FileTree tree;

  FolderOrigin(
      Pipeline pipeline,
      String location,
      Function<String, Optional<Stamp>> known,
      FolderLogs logs,
      Warnings warnings) {
    this.logs = logs;
    this.known = known;
    this.location = location;
    this.home = requireNonNull(pipeline.file().toAbsolutePath().normalize().getParent());
    this.warnings = warnings;
    this.watch = new FolderWatch(cause -> warnings.unwatched(shorten(location), cause));
    own.add(pipeline.state());
    pipeline.lakeFolders().stream()
        .filter(folder -> Stores.scheme(folder).isEmpty())
        .forEach(folder -> own.add(Path.of(folder)));
  }

  @Override
  public void startWatching() {
    watch.start();
  }

  @Override
  public void list(Listener listener) throws IOException {
    warnings.listing();
    logs.beginListing();
    tree = FileTree.at(location, own).orElse(null);
    if (tree == null) {
      warnings.missing(shorten(location));
      return;
    }
    watch.beginListing();
    LocalLogs found = new LocalLogs(tree, logs, watch::add);
    try {
      tree.walk(
          visitor(
              listener,
              listener::seen,
              folder -> found.look(folder, listener),
              path -> listener.unreachable(found.tree().pathOf(path))));
    } catch (UncheckedIOException ofSparksLog) {
      throw ofSparksLog.getCause();
    } catch (IOException e) {
      throw new IOException(
          "%s cannot be read (%s). Check its permissions."
              .formatted(shorten(location), FileErrors.cause(e)),
          e);
    }
  }

  /** A single file may well be deleted once it is loaded, but not a whole folder. */
  @Override
  public Optional<String> problem(boolean hadFiles) {
    return warnings.problem().filter(unused -> tree != null || volume().isEmpty());
  }

  /** An unmounted disk leaves an empty folder behind, which lies on another device. */
  @Override
  public String volume() {
    try {
      Path folder = tree == null ? folderOfDeletedFile() : tree.root();
      return folder == null ? "" : String.valueOf(Files.getAttribute(folder, "unix:dev"));
    } catch (UnsupportedOperationException notUnix) {
      return "local";
    } catch (IOException | InvalidPathException e) {
      return "";
    }
  }

  /** Null unless the location names one file, which has been loaded. */
  private @Nullable Path folderOfDeletedFile() {
    Path file = Path.of(location);
    return known.apply(String.valueOf(file.getFileName())).isPresent() ? file.getParent() : null;
  }

  /**
   * Keeps listing to 0.5% of the time where notifications report changes anyway, and to 2% where
   * listing is the only way to find them.
   */
  @Override
  public Duration restAfter(Duration listing) {
    if (tree == null) {
      return REST_WHILE_MISSING;
    }
    Duration rest = listing.multipliedBy(watch.coversAll() ? 200 : 50);
    Duration inTurn =
        BETWEEN_WATCHED_SOURCES.multipliedBy(
            watch.coversAll() ? SharedWatchService.subscribers() : 0);
    return Collections.min(
        List.of(LONGEST_REST, Collections.max(List.of(SHORTEST_REST, rest, inTurn))));
  }

  @Override
  public boolean awaitChanges(Duration longest, Listener listener) throws IOException {
    Notifications notifications = watch.notifications();
    if (notifications == null || tree == null) {
      return Origin.super.awaitChanges(longest, listener);
    }
    Notifications.Changes changes = notifications.await(longest);
    changes.deleted().stream()
        .map(tree::pathOf)
        .filter(path -> !logs.isInTable(path))
        .forEach(listener::gone);
    // Only a listing reads logs.
    AtomicBoolean logChanged =
        new AtomicBoolean(
            Stream.of(changes.created(), changes.modified(), changes.deleted())
                .flatMap(Set::stream)
                .anyMatch(LocalLogs::isLog));
    if (logChanged.get()) {
      return false;
    }
    Predicate<Path> enters =
        folder -> {
          logChanged.compareAndSet(false, LocalLogs.hasLog(folder));
          return !LocalLogs.hasLog(folder) && !logs.isInTable(requireNonNull(tree).pathOf(folder));
        };
    List<SeenFile> unwritten = new ArrayList<>();
    for (Path created : changes.created()) {
      // A file that was created but not modified was probably moved in whole. That holds only on
      // Linux, which reports every write at once.
      boolean mayBeWhole =
          Writers.VISIBLE && !changes.lost() && !changes.modified().contains(created);
      tree.visit(
          created,
          visitor(
              listener,
              file -> {
                if (mayBeWhole && created.equals(file.local()) && file.stamp().size() > 0) {
                  unwritten.add(file);
                } else {
                  listener.seen(file);
                }
              },
              enters,
              path -> {}));
    }
    for (Path modified : changes.modified()) {
      if (!changes.created().contains(modified) && !Files.isDirectory(modified)) {
        tree.visit(modified, visitor(listener, listener::seen, enters, path -> {}));
      }
    }
    WholeFiles.report(unwritten, notifications, listener);
    return !changes.lost() && !logChanged.get();
  }

  @Override
  public CompletableFuture<Void> nextChange() {
    Notifications notifications = watch.notifications();
    return notifications == null || tree == null
        ? Origin.super.nextChange()
        : notifications.nextChange();
  }

  @Override
  public boolean isFinished(SeenFile file) {
    FileTree listed = tree;
    return listed != null && WholeFiles.isRenamed(file, listed.root());
  }

  /** Its inode. Windows has none, but keeps the time at which a file was created. */
  @Override
  public String identity(SeenFile file) {
    try {
      BasicFileAttributes found =
          Files.readAttributes(requireNonNull(file.local()), BasicFileAttributes.class);
      return String.valueOf(found.fileKey() == null ? found.creationTime() : found.fileKey());
    } catch (IOException e) {
      return "";
    }
  }

  @Override
  public Path fetch(SeenFile file) {
    return requireNonNull(file.local());
  }

  @Override
  public boolean delete(SeenFile file) throws IOException {
    if (file.again().filter(now -> !now.equals(file)).isPresent()
        || LocalLogs.isInTable(requireNonNull(file.local()), requireNonNull(tree).root())) {
      return false;
    }
    Files.deleteIfExists(requireNonNull(file.local()));
    return true;
  }

  @Override
  public String describe(String path) {
    return tree == null ? path : shorten(tree.root() + File.separator + path);
  }

  @Override
  public void close() {
    watch.close();
  }

  private FileTree.Visitor visitor(
      Listener listener,
      Consumer<SeenFile> files,
      Predicate<Path> enters,
      Consumer<Path> unreachable) {
    return new FileTree.Visitor() {
      @Override
      public boolean folder(Path folder) {
        watch.add(folder);
        return enters.test(folder);
      }

      @Override
      public void file(SeenFile file) {
        if (logs.admits(file.path(), FolderOrigin.this::describe, listener)) {
          files.accept(file);
        }
      }

      @Override
      public void unreadable(Path folder, IOException cause) {
        unreachable.accept(folder);
        warnings.unreadable(shorten(folder.toString()), cause);
      }

      @Override
      public void brokenLink(Path link) {
        unreachable.accept(link);
      }
    };
  }

  /** Relative to the pipeline file, as it was most likely written there. */
  private String shorten(String path) {
    String prefix = home + File.separator;
    return path.startsWith(prefix) ? path.substring(prefix.length()) : path;
  }
}
