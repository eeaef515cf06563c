package dev.medallion.watcher.origin;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.ReadOptions;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.schemas.Column;
import dev.medallion.watcher.ledger.Stamp;
import dev.medallion.watcher.origin.internal.ByteRange;
import dev.medallion.watcher.origin.internal.LoggedFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** The files of one source. An IOException's message names the source and the cause. */
public interface Origin extends AutoCloseable {
  /** The folder, in the state folder, for the watcher's temporary files. */
  String DOWNLOADS = "downloads";

  /** Told of the files that may be new or different. */
  interface Listener {
    /** A file that someone may still be writing. */
    void seen(SeenFile file);

    /** A file that was put in place whole. */
    void delivered(SeenFile file);

    /** A file that has just been deleted or renamed. */
    default void gone(String path) {}

    /** A file or folder that could not be looked into, so what it holds may still be there. */
    default void unreachable(String path) {}

    /** A Delta table, whose files are not told one by one. Only a listing tells of it. */
    default void deltaTable(LoggedFolder table) {}

    /** A file that the log of Spark's file sink does not have, or not yet. */
    default void uncommitted(String path) {}
  }

  /**
   * The origin of a location.
   *
   * @param known the stamp that the ledger has for a path
   * @param warn takes messages about what is missing or cannot be read, each only once
   */
  static Origin of(
      Pipeline pipeline,
      TableName table,
      String location,
      Function<String, Optional<Stamp>> known,
      Consumer<String> warn) {
    return withNotices(pipeline, table, location, known, (level, message) -> warn.accept(message));
  }

  /** The same, with a level for each message. */
  static Origin withNotices(
      Pipeline pipeline,
      TableName table,
      String location,
      Function<String, Optional<Stamp>> known,
      Notices notices) {
    Warnings warnings = new Warnings(table, message -> notices.tell(Notices.Level.WARN, message));
    String scheme = Stores.scheme(location).orElse("");
    boolean onlyDelta =
        pipeline.table(table) instanceof BronzeTable bronze
            && bronze.options().format() == ReadOptions.Format.DELTA;
    FolderLogs logs = new FolderLogs(onlyDelta, warnings);
    if (scheme.isEmpty()) {
      return new FolderOrigin(pipeline, location, known, logs, warnings);
    }
    TempFolder scratch =
        TempFolder.unshared(pipeline.state().resolve(DOWNLOADS).resolve(Column.fold(table.name())));
    scratch.clear();
    if (!scheme.startsWith("http")) {
      Store bucket = Stores.open(BucketPlace.rootOf(location), pipeline.storage());
      BucketListing listing =
          new BucketListing(
              bucket, BucketPlace.of(location, pipeline.lakeFolders()), logs, warnings);
      return new BucketOrigin(
          listing, BucketWatch.of(pipeline, table, listing, notices), scratch, warnings);
    }
    WebOrigin web =
        new WebOrigin(WebAddress.of(location, pipeline.secrets()), known, scratch, WebOrigin.USUAL);
    if (pipeline.table(table) instanceof BronzeTable bronze
        && bronze.deletedFiles() == BronzeTable.DeletedFiles.REMOVE) {
      web.takeNotFoundAsDeleted();
    }
    return web;
  }

  /** The temporary files that all sources share. */
  static TempFolder scratch(Pipeline pipeline) {
    return TempFolder.at(pipeline.state().resolve(DOWNLOADS));
  }

  /** From the next listing on, notices changes between listings where it can. */
  default void startWatching() {}

  /** Goes through every file. */
  void list(Listener listener) throws IOException;

  /**
   * What the last listing found missing or unreadable. {@code hadFiles} tells a source that has
   * been emptied from one that was never there.
   */
  default Optional<String> problem(boolean hadFiles) {
    return Optional.empty();
  }

  /** Names the disk that the last listing read. Empty when the source was not there at all. */
  default String volume() {
    return "remote";
  }

  /** How long to wait before the next listing, given how long the last one took. */
  Duration restAfter(Duration listing);

  /**
   * Waits until something changes or the time is up.
   *
   * @return false when changes may have been missed, so that a listing is due
   */
  default boolean awaitChanges(Duration longest, Listener listener) throws IOException {
    Waiting.pause(longest);
    return true;
  }

  /** Completes when {@link #awaitChanges} would not wait, which may be never. */
  default CompletableFuture<Void> nextChange() {
    return new CompletableFuture<>();
  }

  /** Says that every file that {@link #awaitChanges} has told of is dealt with, and committed. */
  default void changesCommitted() {}

  /** Whether a file that was only {@link Listener#seen} shows that its writer is done with it. */
  default boolean isFinished(SeenFile file) {
    return false;
  }

  /** Says which files will be fetched next, in that order. */
  default void expect(List<SeenFile> files) {}

  /**
   * The file's bytes on this machine, until {@link #release}.
   *
   * @throws NoSuchFileException when it has gone or been replaced since it was listed
   */
  Path fetch(SeenFile file) throws IOException;

  /**
   * The same, where only these ranges are needed. A copy has the listed size, and may have zeros
   * outside them. For Medallion's own use.
   */
  default Path fetchParts(SeenFile file, List<ByteRange> needed) throws IOException {
    return fetch(file);
  }

  /**
   * What stays the same while the file is appended to, and changes if another takes its name. Empty
   * if each version of it is written anew, or that cannot be told.
   */
  default String identity(SeenFile file) {
    return "";
  }

  default void release(SeenFile file) {}

  /** Deletes a file, unless it has changed since it was listed. Says whether it is gone. */
  default boolean delete(SeenFile file) throws IOException {
    throw new IOException("its source cannot delete files");
  }

  /** The file's name as the user knows it. */
  String describe(String path);

  @Override
  void close();
}
