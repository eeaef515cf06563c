package dev.medallion.cli.run;

import dev.medallion.lake.status.internal.TestResults;
import dev.medallion.lake.status.internal.TestStatus;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.TableTest;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The judging of tests, in the process that has the sink, or its leading copy. */
record HostedTests(HostedServices services, HostedSink sink) {
  private static final Logger LOG = LoggerFactory.getLogger(HostedTests.class);
  private static final Duration INTERVAL = Duration.ofMillis(500);

  /** Without tests it judges once, which empties the meta.tests of an earlier pipeline file. */
  void judgeUntilEnded(WorkerThreads workers) {
    boolean hasTests = !services.deployment().pipeline().tests().isEmpty();
    do {
      if (!sink.leads()) {
        sink.judge().standDown();
        continue;
      }
      try {
        sink.judge().judge(this::problemOf);
        if (!hasTests) {
          return;
        }
      } catch (MedallionException | KafkaException e) {
        LOG.warn("Could not judge the tests; trying again", e);
      }
    } while (workers.pause(INTERVAL));
  }

  /**
   * Judges for the last time, and names each test that fails.
   *
   * @param done the tables and views that have written all that their sources hold
   * @param least the weakest action that makes the command fail
   * @return those failures
   */
  List<MedallionException> finish(Set<TableName> done, TableTest.Action least) {
    if (services.deployment().pipeline().tests().stream()
        .anyMatch(test -> !done.contains(TestResults.evidenceOf(test)))) {
      // Only these tell of a view that has stopped in another process.
      sink.flush(List.of(MetaTables.COUNTS, MetaTables.EVENTS));
    }
    List<MedallionException> failures = new ArrayList<>();
    for (TestStatus status : judgeLast(done)) {
      boolean counts = status.test().action().compareTo(least) >= 0;
      services
          .deployment()
          .notices()
          .tell(counts ? Notices.Level.ERROR : Notices.Level.WARN, status.message());
      if (status.problem() != null) {
        failures.add(new PipelineException(status.message()));
      } else if (counts) {
        failures.add(new MedallionException(status.message()));
      }
    }
    return failures;
  }

  List<TestStatus> judgeLast(Set<TableName> done) {
    return sink.judge().judgeLast(this::problemOf, done);
  }

  /** A view that only waits to be rebuilt has none. */
  private Optional<String> problemOf(TableName query) {
    HostedTable view = services.tables().get(query);
    return view == null
        ? sink.sqlProblem(query)
        : view.keeper().stopReason().filter(reason -> view.keeper().rebuildReason().isEmpty());
  }
}
