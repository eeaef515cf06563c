package dev.medallion.cli.run.internal.places;

import dev.medallion.lake.Lake;
import dev.medallion.lake.internal.TablePlaces;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The folders in which tables were kept before a {@link Relocation}. */
public record OldCopies(Pipeline pipeline, TablePlaces places) {
  private static final int MOST_NAMED = 5;

  /** As of the last run. Needs no Kafka. */
  public static OldCopies noted(Pipeline pipeline) {
    return new OldCopies(
        pipeline, TablePlaces.noted(pipeline, Lake.open(pipeline).statusFiles(pipeline.name())));
  }

  public static OldCopies of(Deployment deployment) {
    return new OldCopies(deployment.pipeline(), new StoredPlaces(deployment).read());
  }

  /** Those that may still hold a table's files. */
  public List<String> remaining() {
    PlaceChecks checks = new PlaceChecks(pipeline, null);
    return places.oldCopies().entrySet().stream()
        .filter(copy -> !checks.isGone(copy.getValue(), copy.getKey()))
        .map(Map.Entry::getKey)
        .toList();
  }

  public Optional<String> warning() {
    return warning(pipeline, remaining());
  }

  public static Optional<String> warning(Pipeline pipeline, Collection<String> copies) {
    if (copies.isEmpty()) {
      return Optional.empty();
    }
    String more =
        copies.size() > MOST_NAMED ? " and " + (copies.size() - MOST_NAMED) + " more" : "";
    return Optional.of(
        "Tables that have moved have left old copies, whose rows stay as they are: %s%s. To remove them: medallion drop %s --old-copies --yes"
            .formatted(
                String.join(", ", copies.stream().limit(MOST_NAMED).toList()),
                more,
                pipeline.file().getFileName()));
  }

  /**
   * Removes the old copies. One that cannot be removed is forgotten with a warning, or a bucket
   * that no longer exists would hold up every erasure.
   */
  public static Deployment drop(Deployment deployment, boolean confirmed) {
    Pipeline pipeline = deployment.pipeline();
    StoredPlaces stored = new StoredPlaces(deployment);
    TablePlaces places = stored.read();
    Map<String, TableName> old = new TreeMap<>();
    Map<String, TableName> inUseAgain = new TreeMap<>();
    places
        .oldCopies()
        .forEach(
            (location, table) -> {
              // The file may have gone back to it, or it may now be a link to the table's home.
              String home = places.homes().get(table);
              boolean isWanted =
                  home != null
                      && (PlaceChecks.isSame(location, pipeline.location(table))
                          || PlaceChecks.isSame(location, home));
              (isWanted ? inUseAgain : old).put(location, table);
            });
    if (old.isEmpty()) {
      deployment.notices().tell(Notices.Level.INFO, "No table has left an old copy.");
      return deployment;
    }
    if (!confirmed) {
      throw new PipelineException(
          "This would remove the old copies in these folders. Add --yes to do it.\n  "
              + String.join("\n  ", old.keySet()));
    }
    PlaceChecks checks = new PlaceChecks(pipeline, deployment.topics().pipelineId());
    old.forEach(
        (location, table) -> {
          boolean removed = checks.remove(table, location);
          Notices.Level level = removed ? Notices.Level.INFO : Notices.Level.WARN;
          String message =
              (removed
                      ? "Removed the old copy of %s in %s."
                      : "The old copy of %s in %s could not be removed, and is no longer tracked. If it still exists, delete it yourself: erase will not name it.")
                  .formatted(table, location);
          deployment.recordEvent(level, null, message);
          deployment.notices().tell(level, message);
        });
    stored.write(new TablePlaces(pipeline, places.homes(), inUseAgain));
    return deployment;
  }
}
