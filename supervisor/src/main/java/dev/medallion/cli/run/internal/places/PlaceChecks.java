package dev.medallion.cli.run.internal.places;

import dev.medallion.lake.Lake;
import dev.medallion.lake.TableRemoval;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.internal.lake.FolderNames;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds out what a table's present or earlier folder holds. For one thread. */
final class PlaceChecks {
  private static final Logger LOG = LoggerFactory.getLogger(PlaceChecks.class);

  /** Whether a table's files are in a folder. */
  enum Presence {
    THERE,
    GONE,
    UNREACHABLE
  }

  private final Pipeline pipeline;
  private final @Nullable String pipelineId;
  private final TableRemoval removal;

  /** Each is tried only once, since a request may take most of a minute to fail. */
  private final Set<String> failedBuckets = new HashSet<>();

  /** Without {@code pipelineId}, it takes any table with the pipeline's name for its own. */
  PlaceChecks(Pipeline pipeline, @Nullable String pipelineId) {
    this.pipeline = pipeline;
    this.pipelineId = pipelineId;
    this.removal = new TableRemoval(pipeline);
  }

  /** Also sees through links and mounts. */
  static boolean isSame(String one, String other) {
    if (FolderNames.canonical(one).equals(FolderNames.canonical(other))) {
      return true;
    }
    try {
      return Stores.scheme(one).isEmpty()
          && Stores.scheme(other).isEmpty()
          && Files.isSameFile(Path.of(one), Path.of(other));
    } catch (IOException oneIsMissing) {
      return false;
    }
  }

  static boolean overlap(String one, String other) {
    return FolderNames.holds(one, other) || FolderNames.holds(other, one) || isSame(one, other);
  }

  Presence look(TableName table, String location) {
    String bucket = location.replaceFirst("^(\\w+://[^/]*).*", "$1");
    if (failedBuckets.contains(bucket)) {
      return Presence.UNREACHABLE;
    }
    try {
      return removal.isAt(table, location) && !holdsAnotherTable(table, location)
          ? Presence.THERE
          : Presence.GONE;
    } catch (MedallionException e) {
      LOG.warn("Could not look for {} in {}", table, location, e);
      failedBuckets.add(bucket);
      return Presence.UNREACHABLE;
    }
  }

  boolean isGone(TableName table, String location) {
    return look(table, location) == Presence.GONE;
  }

  /** False when the table's files may still be there. */
  boolean remove(TableName table, String location) {
    try {
      Presence presence = look(table, location);
      if (presence == Presence.THERE) {
        removal.removeAt(table, location);
      }
      return presence != Presence.UNREACHABLE;
    } catch (MedallionException e) {
      LOG.warn("Could not remove {} from {}", table, location, e);
      return false;
    }
  }

  /** A sweep would take someone else's Parquet files for orphans, and delete them. */
  void requireNoOtherFiles(TableName table, String location) {
    Optional<String> file = removal.strangerAt(table, location);
    if (file.isPresent()) {
      throw new PipelineException(
          "%s cannot be kept in %s, which holds other files, such as %s. Choose an empty folder."
              .formatted(pipeline.describe(table), location, file.get()));
    }
  }

  void requireNoOtherTable(TableName table, String location) {
    if (holdsAnotherTable(table, location)) {
      throw new PipelineException(
          "%s cannot be moved to %s, which holds another Delta table. Choose an empty folder."
              .formatted(pipeline.describe(table), location));
    }
  }

  /** False for a log that cannot be read, such as one that is half copied or half removed. */
  private boolean holdsAnotherTable(TableName table, String location) {
    try {
      return Lake.tableAt(pipeline, table, location)
          .snapshot()
          .filter(found -> !isOwn(found))
          .isPresent();
    } catch (MedallionException unreadable) {
      return false;
    }
  }

  private boolean isOwn(TableSnapshot snapshot) {
    return pipelineId == null
        ? snapshot.isMadeBy(pipeline.name())
        : snapshot.isMadeBy(pipeline.name(), pipelineId);
  }
}
