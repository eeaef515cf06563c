package dev.medallion.cli;

import dev.medallion.cli.run.Run;
import dev.medallion.cli.run.Service;
import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.meta.Counters;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A run's meters in Prometheus's format. docs/metrics.md lists them. */
final class RunMetrics {
  static final String MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8";
  private static final String TABLE = "table";
  private static final List<String> ACCOUNT =
      List.of(
          Counters.IN,
          Counters.OUT,
          Counters.DUPLICATES,
          Counters.FILTERED,
          Counters.DROPPED,
          Counters.QUARANTINED,
          Counters.SUPERSEDED,
          Counters.RESCUED);

  private final Run run;
  private final Lags lags;
  private @Nullable PrometheusMeterRegistry registry;
  private @Nullable LakeMetrics lake;
  private boolean bound;

  RunMetrics(Run run) {
    this.run = run;
    this.lags = new Lags(run);
  }

  synchronized String scrape() {
    if (registry == null) {
      registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
      new JvmMemoryMetrics().bindTo(registry);
      Gauge.builder("medallion.troubles", run, each -> each.troubles().size()).register(registry);
    }
    Optional<Deployment> deployment = run.deployment();
    if (!bound && deployment.isPresent()) {
      bound = true;
      lake = run.runs(Service.DELTA_SINK) ? new LakeMetrics(deployment.get(), registry) : null;
      for (TableDefinition table : deployment.get().pipeline().tables()) {
        bind(registry, deployment.get(), table);
      }
    }
    deployment.ifPresent(lags::measure);
    if (lake != null) {
      lake.measure();
    }
    return registry.scrape();
  }

  private void bind(PrometheusMeterRegistry into, Deployment deployment, TableDefinition table) {
    Meters meters = deployment.meters();
    TableName name = table.name();
    String label = name.toString();
    if (run.hostedTables().contains(table)) {
      // Gauges, since a row that is taken back lowers them.
      for (String counter : ACCOUNT) {
        Gauge.builder("medallion.rows." + counter, meters, all -> all.total(name, counter))
            .tag(TABLE, label)
            .register(into);
      }
      Gauge.builder("medallion.lag.offsets", lags, all -> all.ofTopology(name))
          .tag(TABLE, label)
          .register(into);
      timer(
          into,
          "medallion.stream.commit",
          meters,
          name,
          Meters.STREAM_COMMITS,
          Meters.STREAM_COMMIT_NANOS);
    }
    if (run.runs(Service.FILE_WATCHER) && table instanceof BronzeTable) {
      FunctionCounter.builder(
              "medallion.rows.read", meters, all -> all.total(name, Meters.ROWS_READ))
          .tag(TABLE, label)
          .register(into);
      Gauge.builder(
              "medallion.lag.bytes",
              meters,
              all -> all.total(name, Meters.BYTES_FOUND) - all.total(name, Meters.BYTES_READ))
          .tag(TABLE, label)
          .register(into);
    }
    if (run.runs(Service.DELTA_SINK) && !(table instanceof SqlTable)) {
      FunctionCounter.builder(
              "medallion.rows.written", meters, all -> all.total(name, Meters.ROWS_WRITTEN))
          .tag(TABLE, label)
          .register(into);
      Gauge.builder("medallion.lake.lag.offsets", lags, all -> all.ofLake(name))
          .tag(TABLE, label)
          .register(into);
      timer(into, "medallion.lake.commit", meters, name, Meters.COMMITS, Meters.COMMIT_NANOS);
    }
  }

  private static void timer(
      PrometheusMeterRegistry into,
      String metric,
      Meters meters,
      TableName table,
      String count,
      String nanos) {
    FunctionTimer.builder(
            metric,
            meters,
            all -> all.total(table, count),
            all -> all.total(table, nanos),
            TimeUnit.NANOSECONDS)
        .tag(TABLE, table.toString())
        .register(into);
  }
}
