package dev.medallion.cli.run;

import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.host.Backlog;
import dev.medallion.runtime.meta.HeldTables;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.runtime.provision.TopicRemoval;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finishes a replay, whichever processes its tables run in. */
final class Swaps {
  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration BETWEEN_PASSES = Duration.ofSeconds(10);

  private Swaps() {}

  /**
   * Waits until a table has committed what its inputs hold now, or has stopped.
   *
   * @throws Stopped when the run ends first
   */
  static void awaitBacklog(
      Crew crew, TableDefinition table, Workers workers, @Nullable Stall stall) {
    if (table instanceof ChangesTable) {
      return;
    }
    Deployment deployment = crew.deployment();
    try (Backlog backlog = new Backlog(deployment, table.name());
        HeldTables held = new HeldTables(deployment)) {
      while (!backlog.isCommitted() && !crew.hasStopped(table.name())) {
        if (stall != null) {
          stall.check(backlog.progress());
        }
        if (!workers.pause(POLL)) {
          throw new Stopped();
        }
      }
      // Offsets cannot tell: a stopped table commits those of the records that it holds.
      if (held.holdsRecords(table.name())) {
        crew.holding().add(table.name());
      } else {
        crew.holding().remove(table.name());
      }
    }
  }

  /** Swaps in each rebuilt table once it has caught up, in a run that goes on. */
  static void completeWhileRunning(Crew crew, LakeWorker lake, Workers workers) {
    if (lake.rebuilding().isEmpty()) {
      return;
    }
    crew.deployment()
        .notices()
        .tell(
            Notices.Level.INFO,
            "Waiting for a replay of %s to catch up. Readers see the old rows until then."
                .formatted(lake.rebuilding()));
    do {
      for (TableDefinition table : crew.streamed()) {
        awaitBacklog(crew, table, workers, null);
        if (lake.rebuilding().contains(table.name()) && !crew.isHeldUp(table.name())) {
          lake.flush(List.of(table.name()));
        }
      }
      lake.flush(MetaTables.ALL);
    } while (!lake.rebuilding().isEmpty() && workers.pause(BETWEEN_PASSES));
    removeRetiredTopics(crew, lake);
  }

  static void removeRetiredTopics(Crew crew, LakeWorker lake) {
    Deployment deployment = crew.deployment();
    if (lake.rebuilding().isEmpty()) {
      new TopicRemoval(
              deployment.pipeline().name(), deployment.cluster(), deployment.schemas().registry())
          .removeRetired(deployment.topics());
    }
  }
}
