package dev.medallion.cli;

import dev.medallion.cli.run.Run;
import dev.medallion.cli.run.Service;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.kafka.Cluster;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.TopicPartition;

/** How many offsets each table of a run is behind. NaN while Kafka does not answer. */
final class Lags {
  private static final long PATIENCE_SECONDS = 3;

  private record Reading(Map<TableName, Double> topologies, Map<TableName, Double> lake) {
    static final Reading UNKNOWN = new Reading(Map.of(), Map.of());
  }

  private final Run run;
  private CompletableFuture<Reading> asked = CompletableFuture.completedFuture(Reading.UNKNOWN);
  private Reading latest = Reading.UNKNOWN;

  Lags(Run run) {
    this.run = run;
  }

  /** Waits only briefly, so that a scrape during an outage still gets the other metrics. */
  void measure(Deployment deployment) {
    if (asked.isDone()) {
      asked =
          CompletableFuture.supplyAsync(() -> read(deployment))
              .exceptionally(failure -> Reading.UNKNOWN);
    }
    latest =
        asked.copy().completeOnTimeout(Reading.UNKNOWN, PATIENCE_SECONDS, TimeUnit.SECONDS).join();
  }

  double ofTopology(TableName table) {
    return latest.topologies().getOrDefault(table, Double.NaN);
  }

  double ofLake(TableName table) {
    return latest.lake().getOrDefault(table, Double.NaN);
  }

  private Reading read(Deployment deployment) {
    Cluster cluster = deployment.cluster();
    Topics topics = deployment.topics();
    Reading reading = new Reading(new HashMap<>(), new HashMap<>());
    for (TableDefinition table : run.hostedTables()) {
      Map<TopicPartition, Long> committed = cluster.committed(topics.of(table.name()));
      reading.topologies().put(table.name(), behind(committed, cluster.ends(topics.inputs(table))));
    }
    Map<TopicPartition, Long> written = run.written();
    for (TableDefinition table : deployment.pipeline().tables()) {
      if (run.runs(Service.DELTA_SINK) && !(table instanceof SqlTable)) {
        TableName name = table.name();
        // Another copy's table counts as 0 here, so that the copies' lags add up.
        List<TopicPartition> own =
            topics.partitions(name).stream().filter(written::containsKey).toList();
        reading.lake().put(name, own.isEmpty() ? 0 : behind(written, cluster.ends(own)));
      }
    }
    return reading;
  }

  private static double behind(Map<TopicPartition, Long> done, Map<TopicPartition, Long> ends) {
    return ends.entrySet().stream()
        .mapToDouble(end -> Math.max(0, end.getValue() - done.getOrDefault(end.getKey(), 0L)))
        .sum();
  }
}
