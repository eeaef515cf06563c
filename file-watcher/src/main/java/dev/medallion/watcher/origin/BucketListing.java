package dev.medallion.watcher.origin;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.storage.Store;
import dev.medallion.watcher.ledger.Stamp;
import dev.medallion.watcher.origin.Origin.Listener;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Lists a source in a bucket, and remembers whether it is a prefix, an object or a glob. */
final class BucketListing {
  /** The files that a glob takes below a folder, which is a key with no slash at its end. */
  record Selection(String folder, Glob glob) {
    String key(String path) {
      return folder.isEmpty() ? path : folder + "/" + path;
    }
  }

  private final Store store;
  private final BucketPlace place;
  private final String wanted;
  private final FolderLogs logs;
  private final Warnings warnings;
  private final Set<String> growingInPlace = ConcurrentHashMap.newKeySet();

  /** Null until a listing has found a file, which shows what the location means. */
  private @Nullable Selection selection;

  private boolean singleObject;

  /** Those of the selection. */
  private @Nullable BucketLogs selectedLogs;

  /** The store is the whole bucket. */
  BucketListing(Store store, BucketPlace place, FolderLogs logs, Warnings warnings) {
    this.store = store;
    this.place = place;
    this.wanted = place.wanted();
    this.logs = logs;
    this.warnings = warnings;
  }

  void list(Listener listener) throws IOException {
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

  Store store() {
    return store;
  }

  BucketPlace place() {
    return place;
  }

  Optional<Selection> selection() {
    return Optional.ofNullable(selection);
  }

  /** The key of a file that has been found. */
  String key(String path) {
    return requireNonNull(selection).key(path);
  }

  String describe(String path) {
    return selection == null ? path : store.describe(selection.key(path));
  }

  boolean growsInPlace(String path) {
    return growingInPlace.contains(path);
  }

  boolean isInTable(String path) {
    return logs.isInTable(path);
  }

  boolean isInSink(String path) {
    return logs.isInSink(path);
  }

  /** Whether a listing would take this path for a part of a log. */
  boolean isLog(String path) {
    return selectedLogs != null && selectedLogs.isLog(path);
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
          if (!place.isInLake(entry.key())) {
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
    String folder = place.folderBeforeWildcards();
    return new Selection(
        folder, Glob.of(wanted.substring(folder.isEmpty() ? 0 : folder.length() + 1)));
  }

  static SeenFile seen(String path, Store.Entry entry) {
    long modified = TimeUnit.MILLISECONDS.toNanos(entry.modified().toEpochMilli());
    Stamp stamp = new Stamp(entry.size(), modified, entry.tag());
    return new SeenFile(path, stamp, null, SeenFile.Dates.MAY_LACK_FRACTION);
  }

  /** Tells of one object, unless a log leaves it out. */
  void report(String path, Store.Entry entry, Listener listener) {
    if (!logs.admits(path, this::describe, listener)) {
      return;
    }
    SeenFile file = seen(path, entry);
    if (entry.growsInPlace()) {
      growingInPlace.add(path);
      listener.seen(file);
    } else {
      growingInPlace.remove(path);
      listener.delivered(file);
    }
  }
}
