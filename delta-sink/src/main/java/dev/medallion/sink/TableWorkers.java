package dev.medallion.sink;

import static java.util.Objects.requireNonNull;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.schemas.MedallionException;
import dev.medallion.sink.internal.write.Provenance;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/** The worker of each table that has a topic. Safe for many threads. */
final class TableWorkers {
  private static final Duration CLOSING = Duration.ofSeconds(2);

  private final SinkContext sink;
  private final Cluster cluster;
  private final Map<TableName, TableWorker> workers = new LinkedHashMap<>();

  /**
   * @throws MedallionException when a table was not made from its topic as that is now
   */
  TableWorkers(SinkContext sink, Lake lake, List<Provenance> provenances) {
    this.sink = sink;
    this.cluster = sink.deployment().cluster();
    List<TopicPartition> partitions =
        provenances.stream().flatMap(provenance -> provenance.partitions().stream()).toList();
    // Read before the ends, which another sink's commits could otherwise pass.
    Map<Provenance, Optional<TableSnapshot>> snapshots = new HashMap<>();
    provenances.forEach(
        provenance -> snapshots.put(provenance, lake.table(provenance.table()).snapshot()));
    Map<TopicPartition, Long> starts = cluster.starts(partitions);
    Map<TopicPartition, Long> ends = cluster.ends(partitions);
    for (Provenance provenance : provenances) {
      DeltaTable table = lake.table(provenance.table());
      TableSnapshot snapshot = requireNonNull(snapshots.get(provenance)).orElse(null);
      workers.put(provenance.table(), new TableWorker(sink, provenance, table, snapshot));
      provenance.checkOffsets(provenance.offsets(snapshot), starts, ends);
    }
  }

  Optional<TableWorker> of(TableName table) {
    return Optional.ofNullable(workers.get(table));
  }

  Stream<TableWorker> stream() {
    return workers.values().stream();
  }

  /** Those whose tables this copy of the sink writes. */
  Stream<TableWorker> assigned() {
    return stream().filter(TableWorker::isAssigned);
  }

  /**
   * Flushes these tables side by side. True when one has sent records to the quarantine topic.
   *
   * @param patience how long to wait for a table that keeps failing
   */
  boolean flush(Collection<TableName> tables, FlushRequest.MidScan midScan, Duration patience) {
    List<TableWorker> asked = assigned().filter(worker -> tables.contains(worker.name())).toList();
    if (asked.isEmpty()) {
      return false;
    }
    Map<TopicPartition, Long> ends =
        cluster.ends(asked.stream().flatMap(worker -> worker.partitions().stream()).toList());
    Map<TableWorker, FlushRequest> flushes = new LinkedHashMap<>();
    asked.forEach(worker -> flushes.put(worker, worker.request(ends, midScan)));
    boolean quarantined = false;
    MedallionException failure = null;
    for (Map.Entry<TableWorker, FlushRequest> each : flushes.entrySet()) {
      try {
        quarantined |= each.getKey().await(each.getValue(), patience);
      } catch (MedallionException e) {
        failure = failure == null ? e : failure;
      }
    }
    if (failure != null) {
      throw failure;
    }
    return quarantined;
  }

  /** Waits only a moment for their threads. */
  void stop() {
    workers.values().forEach(TableWorker::stop);
    sink.topics().close();
    sink.pool().stop(CLOSING);
    workers.values().forEach(TableWorker::cleanUp);
  }
}
