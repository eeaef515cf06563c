package dev.medallion.embedded;

import static java.util.Map.entry;

import java.util.Map;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.network.SocketServerConfigs;

/** Broker properties for one small node that starts and stops often. */
final class BrokerSettings {
  static final Map<String, String> SINGLE_NODE =
      Map.ofEntries(
          entry("process.roles", "broker,controller"),
          entry("controller.listener.names", "CONTROLLER"),
          entry("inter.broker.listener.name", "CLIENT"),
          entry("listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT"),
          entry("auto.create.topics.enable", "false"),

          // With no replica, a write is safe only once it is on disk.
          entry("log.flush.interval.messages", "1"),
          entry("offsets.topic.replication.factor", "1"),
          entry("offsets.topic.num.partitions", "1"),
          entry("transaction.state.log.replication.factor", "1"),
          entry("transaction.state.log.min.isr", "1"),
          entry("transaction.state.log.num.partitions", "1"),
          entry("share.coordinator.state.topic.replication.factor", "1"),
          entry("share.coordinator.state.topic.min.isr", "1"),
          entry("unclean.leader.election.enable", "true"),
          entry("offsets.retention.minutes", Integer.toString(Integer.MAX_VALUE)),

          // There is one node and few clients, so delays that wait for others only cost time.
          entry("group.initial.rebalance.delay.ms", "0"),
          entry("group.coordinator.append.linger.ms", "0"),
          entry("controller.quorum.append.linger.ms", "0"),
          entry("controlled.shutdown.enable", "false"),
          entry("transaction.abort.timed.out.transaction.cleanup.interval.ms", "2000"),
          entry("metadata.max.idle.interval.ms", "0"),

          // Background work for replication, made rare since there are no replicas.
          entry("replica.high.watermark.checkpoint.interval.ms", "60000"),
          entry("replica.lag.time.max.ms", "600000"),
          entry("listener.name.controller.num.network.threads", "1"),

          // Sized for two cores and a small heap.
          entry("num.network.threads", "2"),
          entry("num.io.threads", "4"),
          entry("background.threads", "2"),
          entry("group.coordinator.threads", "1"),
          entry("log.cleaner.dedupe.buffer.size", Integer.toString(16 << 20)),
          // Else a load would share the cores with passes over its changelog that it soon outdates.
          entry("log.cleaner.min.compaction.lag.ms", "600000"),
          entry("log.index.size.max.bytes", Integer.toString(1 << 20)),
          entry("socket.send.buffer.bytes", "-1"),
          entry("socket.receive.buffer.bytes", "-1"),
          entry("metric.reporters", ""));

  private BrokerSettings() {}

  /**
   * Raises the broker's limit on a request to fit the topics' largest message. It would otherwise
   * drop the connection, whatever the topic allows.
   */
  static Map<String, String> forTopics(Map<String, String> topicProperties) {
    String largest = topicProperties.getOrDefault(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, "");
    if (!largest.matches("\\d+")) {
      return Map.of();
    }
    long request = Long.parseLong(largest) + SocketServerConfigs.SOCKET_REQUEST_MAX_BYTES_DEFAULT;
    return Map.of(SocketServerConfigs.SOCKET_REQUEST_MAX_BYTES_CONFIG, Long.toString(request));
  }
}
