package dev.medallion.cli.run;

import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.host.Copy;
import dev.medallion.runtime.internal.health.FaultReport;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The services that one process runs.
 *
 * @param tables by table name. A changes table reads the topic of the table that it follows, so
 *     both names lead to one entry
 * @param stoppedInReplay the tables that a replay has waited for and found stopped, in this process
 *     or another
 */
record HostedServices(
    Deployment deployment,
    @Nullable HostedWatcher watcher,
    Map<TableName, HostedTable> tables,
    @Nullable HostedSink sink,
    Set<TableName> stoppedInReplay) {

  static HostedServices create(
      Deployment deployment, Set<Service> wanted, StateFolder state, WorkerThreads workers) {
    // The sink comes first: it refuses a lake that was made from other topics, and must do so
    // before any row is loaded.
    boolean isSeparate = wanted.size() == 1 && deployment.pipeline().kafka().bootstrap() != null;
    HostedSink sink =
        wanted.contains(Service.DELTA_SINK)
            ? new HostedSink(deployment, isSeparate ? state.id() : null)
            : null;
    Copy copy = state.copy(deployment);
    Map<TableName, HostedTable> tables = new LinkedHashMap<>();
    for (TableDefinition table : deployment.pipeline().tablesAndTests()) {
      if (Service.making(table).filter(wanted::contains).isPresent()) {
        tables.put(table.name(), new HostedTable(deployment, table, copy, workers));
      } else if (table instanceof ChangesTable changes && tables.containsKey(changes.of())) {
        tables.put(table.name(), tables.get(changes.of()));
      }
    }
    HostedWatcher watcher =
        wanted.contains(Service.FILE_WATCHER) ? new HostedWatcher(deployment) : null;
    return new HostedServices(deployment, watcher, tables, sink, ConcurrentHashMap.newKeySet());
  }

  /**
   * The same services on the topics of a replay that leaves the raw topics alone. The watcher goes
   * on. The tasks of these services must have ended.
   */
  HostedServices on(
      Deployment next, Set<Service> wanted, StateFolder state, WorkerThreads workers) {
    Set<Service> others = EnumSet.copyOf(wanted);
    others.remove(Service.FILE_WATCHER);
    next.forgetRowsRebuiltSince(deployment);
    if (watcher != null) {
      watcher.follow(next);
    }
    HostedServices made = create(next, others, state, workers);
    return new HostedServices(next, watcher, made.tables, made.sink, made.stoppedInReplay);
  }

  List<HostedTable> hostedTables() {
    return tables.values().stream().distinct().toList();
  }

  /** The tables that have a topic, each after its inputs. */
  List<TableDefinition> tablesWithTopics() {
    return deployment.pipeline().tablesAndTests().stream()
        .filter(table -> !(table instanceof SqlTable))
        .toList();
  }

  List<String> stopReasons() {
    return hostedTables().stream()
        .flatMap(worker -> worker.keeper().stopReason().stream())
        .toList();
  }

  /** Whether this table runs in this process and has stopped. */
  boolean hasStopped(TableName table) {
    HostedTable worker = tables.get(table);
    return worker != null && worker.keeper().stopReason().isPresent();
  }

  /** Whether this table, or one that it is made from, has stopped. */
  boolean isBlocked(TableName table) {
    return hasStopped(table)
        || stoppedInReplay.contains(table)
        || deployment.pipeline().table(table).inputs().stream().anyMatch(this::isBlocked);
  }

  /** Whether this table, or one that it is made from, has stopped in order to be rebuilt. */
  boolean awaitsRebuild(TableName table) {
    HostedTable worker = tables.get(table);
    return (worker != null && worker.keeper().rebuildReason().isPresent())
        || sourcesAwaitingRebuild().containsKey(table)
        || deployment.pipeline().table(table).inputs().stream().anyMatch(this::awaitsRebuild);
  }

  /** See {@link HostedWatcher#sourcesAwaitingRebuild}. */
  Map<TableName, String> sourcesAwaitingRebuild() {
    return watcher == null ? Map.of() : watcher.sourcesAwaitingRebuild();
  }

  /** Whether a source of this table has published only part of a Delta version. */
  boolean isMidVersion(TableName table) {
    return watcher != null
        && deployment.pipeline().withAllAndTestsBelow(watcher.sourcesMidVersion()).contains(table);
  }

  /** A message for each fault or stop that keeps rows from flowing now. */
  List<String> troubles() {
    List<String> troubles = new ArrayList<>(stopReasons());
    hostedTables().forEach(worker -> worker.keeper().fault().ifPresent(troubles::add));
    if (watcher != null) {
      watcher.trouble().ifPresent(troubles::add);
    }
    if (sink != null) {
      sink.trouble().ifPresent(troubles::add);
    }
    return troubles;
  }

  /** How its sources, tables and exports were when they were last tried. */
  FaultReport conditions() {
    List<FaultReport> all =
        new ArrayList<>(hostedTables().stream().map(HostedTable::condition).toList());
    if (watcher != null) {
      all.add(watcher.conditions());
    }
    if (sink != null) {
      all.add(sink.conditions());
    }
    return FaultReport.allOf(all);
  }

  RunResult result(List<String> problems) {
    return watcher == null ? new RunResult(0, 0, 0, 0, problems) : watcher.result(problems);
  }
}
