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
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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
  private final TableRemoval removal;

  /** Each is tried only once, since a request may take most of a minute to fail. */
  private final Set<String> failedBuckets = new HashSet<>();

  PlaceChecks(Pipeline pipeline) {
    this.pipeline = pipeline;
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
      return removal.isAt(table, location) ? Presence.THERE : Presence.GONE;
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
      if (look(table, location) == Presence.UNREACHABLE) {
        return false;
      }
      removal.removeAt(table, location);
      return true;
    } catch (MedallionException e) {
      LOG.warn("Could not remove {} from {}", table, location, e);
      return false;
    }
  }

  /** Whether a folder has a table that was made from the topics that this pipeline has now. */
  boolean isMadeBy(String pipelineId, TableName table, String location) {
    return look(table, location) == Presence.THERE
        && Lake.tableAt(pipeline, table, location)
            .snapshot()
            .filter(found -> isMadeBy(pipelineId, found))
            .isPresent();
  }

  /** Upkeep would take another's Parquet files for orphans, and delete them. */
  void requireNoOtherFiles(TableName table, String location) {
    Optional<String> file = removal.strangerAt(table, location);
    if (file.isPresent()) {
      throw new PipelineException(
          "%s cannot be kept in %s, which holds other files, such as %s. Choose an empty folder."
              .formatted(pipeline.describe(table), location, file.get()));
    }
  }

  void requireNoOtherTable(String pipelineId, TableName table) {
    if (Lake.open(pipeline)
        .table(table)
        .snapshot()
        .filter(found -> !isMadeBy(pipelineId, found))
        .isPresent()) {
      throw new PipelineException(
          "%s cannot be moved to %s, which holds another Delta table. Choose an empty folder."
              .formatted(pipeline.describe(table), pipeline.location(table)));
    }
  }

  /** A sql table has no topic, and so no id. */
  private boolean isMadeBy(String pipelineId, TableSnapshot snapshot) {
    Map<String, String> properties = snapshot.properties();
    return pipeline.name().equals(properties.get(Lake.PIPELINE_NAME))
        && pipelineId.equals(properties.getOrDefault(Lake.PIPELINE_ID, pipelineId));
  }
}
