package dev.medallion.cli.run;

import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.host.Copy;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The services that one process runs.
 *
 * @param tables by the name of each topic's table, so a changes table shares its source's worker
 * @param holding the tables that a replay has found stopped, in this process or another
 */
record Crew(
    Deployment deployment,
    @Nullable SourceWorker source,
    Map<TableName, TopologyWorker> tables,
    @Nullable LakeWorker lake,
    Set<TableName> holding) {

  static Crew assemble(
      Deployment deployment, Set<Service> services, StateFolder state, Workers workers) {
    // First, since it refuses a lake that these topics did not make before any row is loaded.
    LakeWorker lake = services.contains(Service.DELTA_SINK) ? new LakeWorker(deployment) : null;
    Copy copy = state.copy(deployment);
    Map<TableName, TopologyWorker> tables = new LinkedHashMap<>();
    for (TableDefinition table : deployment.pipeline().tables()) {
      if (Service.making(table).filter(services::contains).isPresent()) {
        tables.put(table.name(), new TopologyWorker(deployment, table, copy, workers));
      } else if (table instanceof ChangesTable changes && tables.containsKey(changes.of())) {
        tables.put(table.name(), tables.get(changes.of()));
      }
    }
    SourceWorker source =
        services.contains(Service.FILE_WATCHER) ? new SourceWorker(deployment) : null;
    return new Crew(deployment, source, tables, lake, ConcurrentHashMap.newKeySet());
  }

  List<TopologyWorker> topologyWorkers() {
    return tables.values().stream().distinct().toList();
  }

  /** The tables that have a topic, each after its inputs. */
  List<TableDefinition> streamed() {
    return deployment.pipeline().tables().stream()
        .filter(table -> !(table instanceof SqlTable))
        .toList();
  }

  List<String> stopReasons() {
    return topologyWorkers().stream()
        .flatMap(worker -> worker.keeper().stopReason().stream())
        .toList();
  }

  /** Whether this table runs in this process and has stopped. */
  boolean hasStopped(TableName table) {
    TopologyWorker worker = tables.get(table);
    return worker != null && worker.keeper().stopReason().isPresent();
  }

  /** Whether this table, or one that it is made from, has stopped. */
  boolean isHeldUp(TableName table) {
    return hasStopped(table)
        || holding.contains(table)
        || deployment.pipeline().table(table).inputs().stream().anyMatch(this::isHeldUp);
  }

  /** All that keeps rows from flowing just now. */
  List<String> troubles() {
    List<String> troubles = new ArrayList<>(stopReasons());
    topologyWorkers().forEach(worker -> worker.keeper().fault().ifPresent(troubles::add));
    if (source != null) {
      source.trouble().ifPresent(troubles::add);
    }
    if (lake != null) {
      lake.trouble().ifPresent(troubles::add);
    }
    return troubles;
  }

  RunResult result(List<String> problems) {
    return source == null ? new RunResult(0, 0, 0, 0, problems) : source.result(problems);
  }
}
