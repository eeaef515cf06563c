package dev.medallion.cli.run;

import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.host.Backlog;
import dev.medallion.runtime.meta.HeldTables;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.runtime.provision.TopicRemoval;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finishes a replay: once a rebuilt table has caught up, in whichever process it runs, its new rows
 * replace the old ones in the lake. Then the old topics are deleted.
 */
final class ReplayCutover {
  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration BETWEEN_PASSES = Duration.ofSeconds(10);

  private ReplayCutover() {}

  /**
   * Waits until a table has committed what its inputs hold now, or has stopped.
   *
   * @throws Stopped when the run ends first
   */
  static void awaitBacklog(
      HostedServices services,
      TableDefinition table,
      WorkerThreads workers,
      @Nullable StallTimeout stall) {
    if (table instanceof ChangesTable) {
      return;
    }
    Deployment deployment = services.deployment();
    try (Backlog backlog = new Backlog(deployment, table.name());
        HeldTables held = new HeldTables(deployment)) {
      while (!backlog.isCommitted() && !services.hasStopped(table.name())) {
        if (stall != null) {
          stall.check(backlog.progress());
        }
        if (!workers.pause(POLL)) {
          throw new Stopped();
        }
      }
      // Offsets cannot tell: a stopped table commits those of the records that it holds.
      if (!backlog.isCommitted() || held.holdsRecords(table.name())) {
        services.stoppedInReplay().add(table.name());
      } else {
        services.stoppedInReplay().remove(table.name());
      }
    }
  }

  /**
   * Swaps in each rebuilt table once it has caught up, in a continuous run. A copy of the sink
   * swaps in only its own, but waits for all, since it may have to take over another's.
   */
  static void completeWhileRunning(
      HostedServices services, HostedSink sink, WorkerThreads workers) {
    if (!sink.awaitShare(workers) || sink.rebuilding().isEmpty()) {
      return;
    }
    services
        .deployment()
        .notices()
        .tell(
            Notices.Level.INFO,
            "Waiting for a replay of %s to catch up. Readers see the old rows until then."
                .formatted(
                    sink.rebuilding().stream()
                        .map(services.deployment().pipeline()::describe)
                        .collect(Collectors.joining(", "))));
    do {
      Set<TableName> rebuilding = sink.rebuilding();
      List<TableName> afterTests = new ArrayList<>();
      for (TableDefinition table : services.tablesWithTopics()) {
        awaitBacklog(services, table, workers, null);
        if (!rebuilding.contains(table.name())) {
          continue;
        }
        if (services.deployment().pipeline().testsHolding(table.name()).isEmpty()) {
          swapIn(table.name(), services, sink);
        } else {
          afterTests.add(table.name());
        }
      }
      afterTests.forEach(table -> swapIn(table, services, sink));
      sink.flush(MetaTables.ALL);
    } while (needsAnotherPass(sink, workers));
    removeRetiredTopics(services, sink);
  }

  /** Pauses before it says yes, since other copies may be about to swap the rest in. */
  private static boolean needsAnotherPass(HostedSink sink, WorkerThreads workers) {
    for (long left = BETWEEN_PASSES.toSeconds(); left > 0; left--) {
      if (sink.rebuilding().isEmpty() || !workers.pause(Duration.ofSeconds(1))) {
        return false;
      }
    }
    return true;
  }

  private static void swapIn(TableName table, HostedServices services, HostedSink sink) {
    if (!services.isBlocked(table)) {
      sink.flush(List.of(table));
    }
  }

  static void removeRetiredTopics(HostedServices services, HostedSink sink) {
    Deployment deployment = services.deployment();
    if (sink.leads() && sink.rebuilding().isEmpty()) {
      new TopicRemoval(
              deployment.pipeline().name(), deployment.cluster(), deployment.schemas().registry())
          .removeRetired(deployment.topics());
    }
  }
}
