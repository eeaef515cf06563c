package dev.medallion.runtime;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.catalog.Catalog;
import dev.medallion.runtime.catalog.Revision;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.internal.amendments.Amendments;
import dev.medallion.runtime.internal.registry.GuardedRegistry;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.meta.MetaRecords;
import dev.medallion.runtime.provision.Provisioner;
import dev.medallion.schemas.registry.RowSchemas;
import dev.medallion.schemas.registry.SchemaRegistry;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A pipeline on a cluster, with its topics in place. */
public record Deployment(
    Pipeline pipeline,
    Cluster cluster,
    Topics topics,
    RowSchemas schemas,
    Notices notices,
    Meters meters,
    Clock clock) {

  /** Brings the catalog in line with the pipeline file, and creates the topics that are missing. */
  public static Deployment open(
      Pipeline pipeline,
      Cluster cluster,
      SchemaRegistry registry,
      Revision revision,
      Notices notices) {
    Provisioner provisioner =
        new Provisioner(pipeline, cluster, warning -> notices.tell(Notices.Level.WARN, warning));
    // First, so that a wrong registry starts no replay.
    RowSchemas schemas = new RowSchemas(GuardedRegistry.open(pipeline.name(), cluster, registry));
    Topics topics = provisioner.provision(revision, schemas::latest);
    return new Deployment(
        topics.catalog().applyTo(pipeline),
        cluster,
        topics,
        schemas,
        notices,
        new Meters(),
        Clock.systemUTC());
  }

  /**
   * Changes the catalog's amendments and starts a replay of these tables and all below them, both
   * in one record. Nothing changes when the replay is refused.
   */
  public Deployment amend(UnaryOperator<Amendments> change, Set<TableName> rebuilt) {
    return revise(catalog -> catalog.with(change.apply(catalog.amendments())), rebuilt);
  }

  /** The same for any change of the catalog. */
  public Deployment revise(UnaryOperator<Catalog> change, Set<TableName> rebuilt) {
    Revision revision = new Revision(pipeline.withAllAndTestsBelow(rebuilt), false, true);
    // The former names are the stored ones by now, and no longer ask for a rename.
    Pipeline renamed = pipeline.withTables(pipeline.tables(), Map.of());
    Topics next = new Provisioner(renamed, cluster).provision(revision, schemas::latest, change);
    boolean samePlans =
        next.catalog()
            .amendments()
            .takingRowsBack()
            .equals(topics.catalog().amendments().takingRowsBack());
    return new Deployment(
        samePlans ? pipeline : next.catalog().applyTo(pipeline),
        cluster,
        next,
        schemas,
        notices,
        meters,
        clock);
  }

  /** The same deployment on other topics. */
  public Deployment with(Topics others) {
    return new Deployment(pipeline, cluster, others, schemas, notices, meters, clock);
  }

  /** Call it once the earlier deployment's tasks have ended, so that no row is metered twice. */
  public void forgetRowsRebuiltSince(Deployment earlier) {
    pipeline.tables().stream()
        .map(TableDefinition::name)
        .filter(table -> topics.generation(table) != earlier.topics.generation(table))
        .forEach(meters::forgetRows);
  }

  /** Adds one row to meta.events, outside any transaction. */
  public void recordEvent(Notices.Level level, @Nullable TableName table, String message) {
    cluster.send("record an event", List.of(metaRecords().event(level, table, message)));
  }

  /** Tells the user, and records it as an event. For Medallion's own use. */
  public void warn(TableName table, String message) {
    notices.tell(Notices.Level.WARN, message);
    recordEvent(Notices.Level.WARN, table, message);
  }

  /** A new encoder of meta rows, for one thread. */
  public MetaRecords metaRecords() {
    return new MetaRecords(topics, schemas, pipeline.secrets(), clock);
  }
}
