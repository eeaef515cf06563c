package dev.medallion.watcher.origin;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.SPARSE;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.watcher.ledger.Stamp;
import dev.medallion.watcher.origin.internal.ByteRange;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A prefix, object or glob in an object store. */
final class BucketOrigin implements Origin {
  private static final Duration SHORTEST_REST = Duration.ofSeconds(3);
  private static final int BYTES_PER_REQUEST = 4 << 20;

  private record Selection(String folder, Glob glob) {
    String key(String path) {
      return folder.isEmpty() ? path : folder + "/" + path;
    }
  }

  private final Store store;
  private final String wanted;
  private final List<String> lake;
  private final TempFolder scratch;
  private final FolderLogs logs;
  private final Warnings warnings;
  private final ReadAhead downloads = new ReadAhead(this::download, MemoryBudget.PROCESS);
  private final Set<String> growingInPlace = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Path fetched;

  /** Null until a listing has found a file, which shows what the location means. */
  private @Nullable Selection selection;

  private boolean singleObject;

  /** Those of the selection. */
  private @Nullable BucketLogs selectedLogs;

  /** {@code wanted} is a key of the store, and {@code lake} those of the lake's folders in it. */
  BucketOrigin(
      Store store,
      String wanted,
      List<String> lake,
      TempFolder scratch,
      FolderLogs logs,
      Warnings warnings) {
    this.logs = logs;
    this.store = store;
    this.wanted = wanted;
    this.lake = lake;
    this.scratch = scratch;
    this.warnings = warnings;
  }

  static BucketOrigin at(
      Pipeline pipeline, String url, TempFolder scratch, FolderLogs logs, Warnings warnings) {
    String[] source = url.split("/", 4);
    List<String> lake =
        pipeline.lakeFolders().stream()
            .filter(folder -> Stores.scheme(folder).isPresent())
            .map(folder -> folder.split("/", 4))
            .filter(folder -> folder[2].split("@", -1)[0].equals(source[2].split("@", -1)[0]))
            .map(BucketOrigin::keyOf)
            .toList();
    Store store = Stores.open(source[0] + "//" + source[2], pipeline.storage());
    return new BucketOrigin(store, keyOf(source), lake, scratch, logs, warnings);
  }

  private static String keyOf(String[] url) {
    return url.length < 4 ? "" : url[3].replaceFirst("/+$", "");
  }

  @Override
  public void list(Listener listener) throws IOException {
    warnings.listing();
    growingInPlace.clear();
    if (selection != null) {
      if (selectedLogs != null && selectedLogs.isOneTable()) {
        selectedLogs.report(singleObject, listener);
      } else if (singleObject) {
        listObject(listener);
      } else {
        listFolder(selection, listener);
      }
    } else if (!listFolder(new Selection(wanted, Glob.EVERYTHING), listener)
        && !listObject(listener)
        && !(Glob.hasWildcard(wanted) && listFolder(asGlob(), listener))) {
      warnings.missing(store.describe(wanted));
    }
  }

  /** A bucket has no empty folders. */
  @Override
  public Optional<String> problem(boolean hadFiles) {
    return warnings.problem().filter(unused -> !hadFiles);
  }

  /** Whether there is anything in the folder, wanted or not. */
  private boolean listFolder(Selection chosen, Listener listener) throws IOException {
    int prefix = chosen.key("").length();
    AtomicBoolean found = new AtomicBoolean();
    BucketLogs seenLogs = logsOf(chosen);
    // Any later key may be that of a log which decides about these.
    List<Store.Entry> entries = new ArrayList<>();
    store.list(
        chosen.folder(),
        entry -> {
          found.set(true);
          selection = chosen;
          String path = entry.key().substring(Math.min(prefix, entry.key().length()));
          if (lake.stream().noneMatch(folder -> entry.key().startsWith(folder + "/"))) {
            seenLogs.add(path);
            if (chosen.glob().takesFile(path)) {
              entries.add(entry);
            }
          }
        });
    if (found.get()) {
      selectedLogs = seenLogs;
      seenLogs.report(false, listener);
      entries.forEach(entry -> report(entry.key().substring(prefix), entry, listener));
    }
    return found.get();
  }

  private boolean listObject(Listener listener) throws IOException {
    Optional<Store.Entry> entry = wanted.isEmpty() ? Optional.empty() : store.stat(wanted);
    if (entry.isPresent()) {
      int slash = wanted.lastIndexOf('/');
      String name = wanted.substring(slash + 1);
      selection = new Selection(wanted.substring(0, Math.max(slash, 0)), Glob.only(name));
      singleObject = true;
      selectedLogs = logsOf(selection);
      selectedLogs.report(true, listener);
      report(name, entry.get(), listener);
    }
    return entry.isPresent();
  }

  private BucketLogs logsOf(Selection chosen) {
    if (selectedLogs == null) {
      return new BucketLogs(store, logs, chosen.key(""), chosen.glob());
    }
    selectedLogs.clear();
    return selectedLogs;
  }

  private Selection asGlob() {
    String folder = wanted;
    while (Glob.hasWildcard(folder)) {
      folder = folder.substring(0, Math.max(folder.lastIndexOf('/'), 0));
    }
    return new Selection(
        folder, Glob.of(wanted.substring(folder.isEmpty() ? 0 : folder.length() + 1)));
  }

  private static Stamp stampOf(Store.Entry entry) {
    long modified = TimeUnit.MILLISECONDS.toNanos(entry.modified().toEpochMilli());
    return new Stamp(entry.size(), modified, entry.tag());
  }

  private void report(String path, Store.Entry entry, Listener listener) {
    if (!logs.admits(path, this, listener)) {
      return;
    }
    SeenFile file = new SeenFile(path, stampOf(entry), null);
    if (entry.growsInPlace()) {
      growingInPlace.add(path);
      listener.seen(file);
    } else {
      listener.delivered(file);
    }
  }

  @Override
  public Duration restAfter(Duration listing) {
    return Collections.max(List.of(SHORTEST_REST, listing.multipliedBy(10)));
  }

  @Override
  public void expect(List<SeenFile> files) {
    downloads.expect(files, scratch::clear);
  }

  @Override
  public Path fetch(SeenFile file) throws IOException {
    Path copy = downloads.fetch(file);
    fetched = copy;
    return copy;
  }

  /** The copy is a sparse file. */
  @Override
  public Path fetchParts(SeenFile file, List<ByteRange> needed) throws IOException {
    String key = requireNonNull(selection).key(file.path());
    Path copy = scratch.newFile();
    try (SeekableByteChannel out = Files.newByteChannel(copy, CREATE_NEW, WRITE, SPARSE)) {
      for (ByteRange range : needed) {
        for (long at = range.from(); at < range.to(); at += BYTES_PER_REQUEST) {
          byte[] part = store.read(key, at, (int) Math.min(BYTES_PER_REQUEST, range.to() - at));
          Channels.newOutputStream(out.position(at)).write(part);
        }
      }
    } catch (IOException e) {
      TempFolder.discard(copy);
      throw e;
    }
    fetched = copy;
    return copy;
  }

  /** Only an object that may grow in place has one. Any other is uploaded anew each time. */
  @Override
  public String identity(SeenFile file) {
    return growingInPlace.contains(file.path()) ? "grows in place" : "";
  }

  private Path download(SeenFile file) throws IOException {
    String key = requireNonNull(selection).key(file.path());
    Path copy = scratch.newFile();
    long size;
    try (InputStream content = store.open(key)) {
      size = Files.copy(content, copy);
    }
    long listed = file.stamp().size();
    if (size < listed && store.stat(key).filter(now -> now.size() == size).isEmpty()) {
      throw new IOException(
          "The download of %s ended after %d of %d bytes."
              .formatted(store.describe(key), size, listed));
    }
    return copy;
  }

  @Override
  public void release(SeenFile file) {
    Optional.ofNullable(fetched).ifPresent(TempFolder::discard);
  }

  @Override
  public boolean delete(SeenFile file) throws IOException {
    String key = requireNonNull(selection).key(file.path());
    if (logs.isInTable(file.path())
        || store.stat(key).filter(now -> !stampOf(now).equals(file.stamp())).isPresent()) {
      return false;
    }
    store.delete(key);
    return true;
  }

  @Override
  public String describe(String path) {
    return selection == null ? path : store.describe(selection.key(path));
  }

  @Override
  public void close() {
    downloads.close();
    scratch.clear();
  }
}
