package dev.medallion.sink.internal.share;

import java.util.List;
import java.util.Set;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.common.Cluster;
import org.apache.kafka.common.PartitionInfo;

/**
 * Shows Kafka's sticky assignor only partition 0 of each topic, which stands for the whole table.
 * So copies get equally many tables, and few move when one joins or leaves. Kafka makes it by name.
 */
public final class FirstPartitionAssignor extends CooperativeStickyAssignor {
  @Override
  public GroupAssignment assign(Cluster metadata, GroupSubscription members) {
    List<PartitionInfo> firsts =
        metadata.topics().stream()
            .flatMap(topic -> metadata.partitionsForTopic(topic).stream())
            .filter(partition -> partition.partition() == 0)
            .toList();
    String id = metadata.clusterResource().clusterId();
    return super.assign(new Cluster(id, metadata.nodes(), firsts, Set.of(), Set.of()), members);
  }
}
