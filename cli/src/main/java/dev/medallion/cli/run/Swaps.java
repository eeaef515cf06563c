package dev.medallion.cli.run;

import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.TopicRemoval;
import dev.medallion.runtime.host.Backlog;
import dev.medallion.runtime.meta.MetaTables;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finishes a replay when the tables may be running anywhere: it goes by offsets alone. */
final class Swaps {
  private static final Duration POLL = Duration.ofMillis(50);

  private Swaps() {}

  /** Waits until a table has committed what its inputs hold now. False if the run ends first. */
  static boolean awaitBacklog(
      Crew crew, TableDefinition table, Workers workers, @Nullable Stall stall) {
    if (table instanceof ChangesTable) {
      return true;
    }
    try (Backlog backlog = new Backlog(crew.deployment(), table.name())) {
      while (!backlog.isCommitted() && !crew.isHeldUp(table.name())) {
        if (stall != null) {
          stall.check(backlog.progress());
        }
        if (!workers.pause(POLL)) {
          return false;
        }
      }
      return true;
    }
  }

  /** Swaps in each rebuilt table once it has caught up, in a run that goes on. */
  static void completeWhileRunning(Crew crew, LakeWorker lake, Workers workers) {
    if (lake.rebuilding().isEmpty()) {
      return;
    }
    Notices notices = crew.deployment().notices();
    notices.tell(
        Notices.Level.INFO,
        "Waiting for a replay of %s to catch up. Readers see the old rows until then."
            .formatted(lake.rebuilding()));
    for (TableDefinition table : crew.streamed()) {
      if (!awaitBacklog(crew, table, workers, null)) {
        return;
      }
      if (lake.rebuilding().contains(table.name()) && !crew.isHeldUp(table.name())) {
        lake.flush(List.of(table.name()));
      }
    }
    lake.flush(MetaTables.ALL);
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
