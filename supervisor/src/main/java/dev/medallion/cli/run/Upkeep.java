package dev.medallion.cli.run;

import dev.medallion.cli.run.internal.Drop;
import dev.medallion.cli.run.internal.places.OldCopies;
import dev.medallion.cli.run.internal.places.Relocation;
import dev.medallion.cli.run.internal.places.StoredPlaces;
import dev.medallion.lake.status.LeftBehind;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.internal.amendments.DroppedKey;

/**
 * Brings the lake in line with the catalog before the sink starts. A command changes the catalog
 * first, so this also finishes what a killed one has left.
 */
final class Upkeep {
  private Upkeep() {}

  /** {@code asWritten} has the former names that its file gives. */
  static Deployment beforeSink(Pipeline asWritten, Deployment deployment) {
    StoredPlaces places = new StoredPlaces(deployment);
    Relocation relocation =
        new Relocation(
            asWritten,
            deployment.topics().pipelineId(),
            places.read(),
            places::write,
            deployment.notices());
    relocation.drop(
        deployment.topics().catalog().amendments().unfinishedDrops().stream()
            .map(DroppedKey::table)
            .toList());
    Deployment current = Drop.finish(deployment);
    OldCopies.warning(asWritten, relocation.run().keySet())
        .ifPresent(warning -> current.notices().tell(Notices.Level.WARN, warning));
    for (String table : current.topics().catalog().leftBehind(asWritten)) {
      current.notices().tell(Notices.Level.WARN, LeftBehind.warning(asWritten, table));
    }
    return current;
  }
}
