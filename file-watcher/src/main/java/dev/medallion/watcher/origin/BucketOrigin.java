package dev.medallion.watcher.origin;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.SPARSE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.watcher.origin.internal.ByteRange;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A prefix, object or glob in an object store. */
final class BucketOrigin implements Origin {
  private static final Duration SHORTEST_REST = Duration.ofSeconds(3);
  private static final int BYTES_PER_REQUEST = 4 << 20;

  private final Store store;
  private final BucketListing listing;
  private final @Nullable BucketWatch events;
  private final TempFolder scratch;
  private final Warnings warnings;
  private final ReadAhead downloads = new ReadAhead(this::download, MemoryBudget.PROCESS);
  private volatile @Nullable Path fetched;

  /** {@code events} is null for a source without {@code notifications}. */
  BucketOrigin(
      BucketListing listing, @Nullable BucketWatch events, TempFolder scratch, Warnings warnings) {
    this.store = listing.store();
    this.listing = listing;
    this.events = events;
    this.scratch = scratch;
    this.warnings = warnings;
  }

  @Override
  public void startWatching() {
    if (events != null) {
      events.start();
    }
  }

  @Override
  public void list(Listener listener) throws IOException {
    listing.list(listener);
  }

  @Override
  public Duration restAfter(Duration lastListing) {
    Duration usual = Collections.max(List.of(SHORTEST_REST, lastListing.multipliedBy(10)));
    return events == null ? usual : events.restInPlaceOf(usual);
  }

  @Override
  public boolean awaitChanges(Duration longest, Listener listener) throws IOException {
    return events == null
        ? Origin.super.awaitChanges(longest, listener)
        : events.awaitChanges(longest, listener);
  }

  @Override
  public CompletableFuture<Void> nextChange() {
    return events == null ? Origin.super.nextChange() : events.nextChange();
  }

  @Override
  public void changesCommitted() {
    if (events != null) {
      events.changesCommitted();
    }
  }

  /** A bucket has no empty folders. */
  @Override
  public Optional<String> problem(boolean hadFiles) {
    return warnings.problem().filter(unused -> !hadFiles);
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
    String key = listing.key(file.path());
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
    return listing.growsInPlace(file.path()) ? "grows in place" : "";
  }

  private Path download(SeenFile file) throws IOException {
    String key = listing.key(file.path());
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
    String key = listing.key(file.path());
    if (listing.isInTable(file.path())
        || store
            .stat(key)
            .filter(now -> !BucketListing.seen(file.path(), now).isUnchangedSince(file.stamp()))
            .isPresent()) {
      return false;
    }
    store.delete(key);
    return true;
  }

  @Override
  public String describe(String path) {
    return listing.describe(path);
  }

  @Override
  public void close() {
    if (events != null) {
      events.close();
    }
    downloads.close();
    scratch.clear();
  }
}
