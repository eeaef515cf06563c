package dev.medallion.runtime.catalog;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.kafka.Cluster;

/**
 * @deprecated Moved to {@link dev.medallion.runtime.provision.Provisioner}.
 */
@Deprecated
public final class Provisioner extends dev.medallion.runtime.provision.Provisioner {
  public Provisioner(Pipeline pipeline, Cluster cluster) {
    super(pipeline, cluster);
  }
}
