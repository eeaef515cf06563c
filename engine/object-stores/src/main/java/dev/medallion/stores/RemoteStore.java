package dev.medallion.stores;

import dev.medallion.runtime.storage.Store;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The objects below one prefix of a bucket. */
final class RemoteStore implements Store {
  private static final Logger LOG = LoggerFactory.getLogger(RemoteStore.class);
  private static final int PART_BYTES = 8 << 20;
  private static final int MOST_PARTS = 10_000;

  private final StoreUrl url;
  private final Requests requests;
  private boolean conditionsHonoured;

  RemoteStore(StoreUrl url, Requests requests) {
    this.url = url;
    this.requests = requests;
  }

  @Override
  public String describe(String key) {
    return url.describe(key);
  }

  @Override
  public void list(String folder, Consumer<Entry> each) throws IOException {
    String prefix = url.folder(folder);
    eachPage(folder, (bucket, token) -> bucket.listBelow(prefix, token), each);
  }

  @Override
  public List<Entry> listFrom(String folder, String from) throws IOException {
    String prefix = url.folder(folder);
    List<Entry> entries = new ArrayList<>();
    eachPage(
        folder, (bucket, token) -> bucket.listFrom(prefix, prefix + from, token), entries::add);
    return entries.stream()
        .filter(entry -> url.name(entry.key()).compareTo(prefix + from) >= 0)
        .sorted(Comparator.comparing(Entry::key))
        .toList();
  }

  @Override
  public Optional<Entry> stat(String key) throws IOException {
    return requests.<Optional<Entry>>getOr(
        RequestFailure.Kind.NO_SUCH_OBJECT,
        Optional.empty(),
        describe(key),
        bucket ->
            bucket.stat(url.name(key)).filter(entry -> !isFolderMarker(entry)).map(this::relative));
  }

  @Override
  public InputStream open(String key) throws IOException {
    return new ResumingStream(requests, url.name(key), describe(key));
  }

  @Override
  public byte[] read(String key, long from, int length) throws IOException {
    byte[] part = requests.get(describe(key), bucket -> bucket.read(url.name(key), from, length));
    if (part.length != length) {
      throw new EOFException(describe(key) + " is shorter than it was.");
    }
    return part;
  }

  @Override
  public Optional<Path> local(String key) {
    return Optional.empty();
  }

  @Override
  public boolean putIfAbsent(String key, byte[] content) throws IOException {
    requireConditions();
    return create(key, content);
  }

  @Override
  public void moveIn(String key, Path file) throws IOException {
    if (Files.size(file) <= PART_BYTES) {
      byte[] content = Files.readAllBytes(file);
      requests.run(describe(key), bucket -> bucket.put(url.name(key), content));
    } else {
      putInParts(key, file);
    }
    Files.delete(file);
  }

  @Override
  public void delete(String key) throws IOException {
    requests.attempt(
        RequestFailure.Kind.NO_SUCH_OBJECT, describe(key), bucket -> bucket.delete(url.name(key)));
  }

  private boolean create(String key, byte[] content) throws IOException {
    return requests.attempt(
        RequestFailure.Kind.EXISTS, describe(key), bucket -> bucket.create(url.name(key), content));
  }

  /**
   * Tests once that the server honours If-None-Match. Some overwrite the object anyway, and two
   * writers would then lose commits.
   */
  private synchronized void requireConditions() throws IOException {
    if (conditionsHonoured) {
      return;
    }
    String probe = "_medallion_probe_" + UUID.randomUUID();
    create(probe, new byte[1]);
    conditionsHonoured = !create(probe, new byte[1]);
    try {
      delete(probe);
    } catch (IOException e) {
      LOG.warn("Could not remove {}: {}", describe(probe), e.getMessage());
    }
    if (!conditionsHonoured) {
      throw new IOException(
          "The server overwrites an object in spite of If-None-Match, so a commit could replace another."
              + " Upgrade it, or set \"lake\" to a store with conditional writes.");
    }
  }

  private void putInParts(String key, Path file) throws IOException {
    int partBytes = Math.toIntExact(Math.max(PART_BYTES, Files.size(file) / MOST_PARTS + 1));
    Bucket.Upload upload = requests.get(describe(key), bucket -> bucket.upload(url.name(key)));
    try (InputStream in = Files.newInputStream(file)) {
      int parts = (int) ((Files.size(file) + partBytes - 1) / partBytes);
      for (int part = 1; part <= parts; part++) {
        int number = part;
        byte[] content = in.readNBytes(partBytes);
        requests.run(describe(key), bucket -> upload.send(number, content));
      }
      requests.run(describe(key), bucket -> upload.complete(parts));
    } catch (IOException e) {
      try {
        requests.run(describe(key), bucket -> upload.abandon());
      } catch (IOException again) {
        e.addSuppressed(again);
      }
      throw e;
    }
  }

  private void eachPage(
      String folder,
      BiFunction<Bucket, @Nullable String, Bucket.Page> request,
      Consumer<Entry> each)
      throws IOException {
    String next = null;
    do {
      String token = next;
      Bucket.Page page = requests.get(describe(folder), bucket -> request.apply(bucket, token));
      page.entries().stream()
          .filter(entry -> !isFolderMarker(entry))
          .map(this::relative)
          .forEach(each);
      next = page.next();
    } while (next != null && !next.isEmpty());
  }

  /**
   * An empty object that stands for a folder. Web consoles end its name with "/", and Hadoop with
   * "_$folder$".
   */
  private static boolean isFolderMarker(Entry entry) {
    return entry.key().endsWith("/") || (entry.size() == 0 && entry.key().endsWith("_$folder$"));
  }

  private Entry relative(Entry entry) {
    return new Entry(
        url.key(entry.key()),
        entry.size(),
        entry.modified(),
        entry.tag().replace("\"", ""),
        entry.growsInPlace());
  }
}
