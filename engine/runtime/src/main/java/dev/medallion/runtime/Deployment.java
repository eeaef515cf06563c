package dev.medallion.runtime;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.catalog.Revision;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.internal.registry.GuardedRegistry;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.meta.MetaRecords;
import dev.medallion.runtime.provision.Provisioner;
import dev.medallion.schemas.registry.RowSchemas;
import dev.medallion.schemas.registry.SchemaRegistry;
import java.time.Clock;
import java.util.List;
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
        pipeline, cluster, topics, schemas, notices, new Meters(), Clock.systemUTC());
  }

  /** Adds one row to meta.events, outside any transaction. */
  public void recordEvent(Notices.Level level, @Nullable TableName table, String message) {
    cluster.send("record an event", List.of(metaRecords().event(level, table, message)));
  }

  /** A new encoder of meta rows, for one thread. */
  public MetaRecords metaRecords() {
    return new MetaRecords(topics, schemas, pipeline.secrets(), clock);
  }
}
