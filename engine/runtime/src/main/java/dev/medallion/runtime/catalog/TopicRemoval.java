package dev.medallion.runtime.catalog;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.schemas.registry.SchemaRegistry;

/**
 * @deprecated Moved to {@link dev.medallion.runtime.provision.TopicRemoval}.
 */
@Deprecated
public final class TopicRemoval extends dev.medallion.runtime.provision.TopicRemoval {
  public TopicRemoval(String pipelineName, Cluster cluster, SchemaRegistry registry) {
    super(pipelineName, cluster, registry);
  }
}
