package dev.medallion.watcher.origin;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.schemas.Column;
import dev.medallion.watcher.ledger.Stamp;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** The files of one source. An IOException's message names the source and the cause. */
public interface Origin extends AutoCloseable {

  /** Told of the files that may be new or different. */
  interface Listener {
    /** A file that someone may still be writing. */
    void seen(SeenFile file);

    /** A file that was put in place whole. */
    void delivered(SeenFile file);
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
    Warnings warnings = new Warnings(table, warn);
    String scheme = Stores.scheme(location).orElse("");
    if (scheme.isEmpty()) {
      return new FolderOrigin(pipeline, location, warnings);
    }
    TempFolder scratch =
        TempFolder.at(pipeline.state().resolve("downloads").resolve(Column.fold(table.name())));
    scratch.clear();
    return scheme.startsWith("http")
        ? new WebOrigin(
            WebAddress.of(location, pipeline.secrets()), known, scratch, WebOrigin.USUAL)
        : BucketOrigin.at(pipeline, location, scratch, warnings);
  }

  /** From the next listing on, notices changes between listings where it can. */
  default void startWatching() {}

  /** Goes through every file. */
  void list(Listener listener) throws IOException;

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

  default void release(SeenFile file) {}

  /** The file's name as the user knows it. */
  String describe(String path);

  @Override
  void close();
}
