package dev.medallion.cli.run;

import dev.medallion.cli.run.internal.erase.FilesWithErasedRows;
import dev.medallion.cli.run.internal.erase.Purge;
import dev.medallion.embedded.DeletedTopics;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.internal.CatalogTopic;
import dev.medallion.runtime.internal.amendments.Erasures;
import dev.medallion.runtime.meta.MetaTables;
import java.util.List;

/** The last step of an erasure, in the run that rebuilds its tables. */
record ErasureEnd(Deployment deployment, Erasures.Unfinished unfinished, StateFolder state) {
  /**
   * Gives a message for each place that may still hold erased rows. Each has been shown.
   *
   * @param once whether the run is about to end, at which the embedded broker's deleted topics go
   */
  List<String> run(HostedSink sink, boolean once) {
    List<String> failures =
        new Purge(deployment, unfinished).run(sink::followRebuild, () -> clearState(once));
    failures.forEach(failure -> deployment.notices().tell(Notices.Level.ERROR, failure));
    FilesWithErasedRows.tell(deployment);
    sink.flush(MetaTables.ALL);
    return failures;
  }

  /**
   * Whether this copy of the sink is to {@link #run} it. One that is not the leader clears its own
   * state folder, and then stands by in case the leader dies before it is done.
   */
  boolean awaitTurn(HostedSink sink, WorkerThreads workers) {
    if (sink.leads()) {
      return true;
    }
    clearState(/* once= */ false);
    CatalogTopic stored = new CatalogTopic(deployment.cluster(), deployment.topics().prefix());
    return sink.awaitLead(workers)
        && unfinished.equals(stored.read().catalog().amendments().erasures().unfinished());
  }

  private void clearState(boolean once) {
    if (deployment.pipeline().kafka().bootstrap() == null) {
      DeletedTopics.awaitRenamed(state.broker(), deployment.cluster().topicIds().keySet());
      if (!once) {
        DeletedTopics.awaitRemoved(state.broker());
      }
    }
    state.clearLogsAndCache();
  }
}
