package dev.medallion.cli.run;

import dev.medallion.cli.run.internal.erase.FilesWithErasedRows;
import dev.medallion.cli.run.internal.erase.Purge;
import dev.medallion.embedded.DeletedTopics;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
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
