package dev.medallion.embedded;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.Waiting;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import kafka.server.BrokerServer;
import kafka.server.ControllerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.server.Server;
import kafka.server.SharedServer;
import kafka.server.StandardFaultHandlerFactory;
import org.apache.kafka.common.errors.BrokerIdNotRegisteredException;
import org.apache.kafka.common.message.RequestHeaderData;
import org.apache.kafka.common.security.auth.KafkaPrincipal;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.controller.ControllerRequestContext;
import org.apache.kafka.raft.QuorumConfig;
import org.apache.kafka.server.ServerSocketFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Kafka's controller and broker, started as {@code KafkaRaftServer} starts them, with one extra
 * step: the broker's registration from the last run is removed. Otherwise a restarted broker waits
 * nine seconds for that one's session to time out.
 */
final class KraftNode {
  private static final Logger LOG = LoggerFactory.getLogger(KraftNode.class);

  private final int id;
  private final ControllerServer controller;
  private final BrokerServer broker;

  KraftNode(KafkaConfig config) {
    var folders = KafkaRaftServer.initializeLogDirs(config, LOG, "");
    String cluster = folders._1().clusterId().orElseThrow();
    SharedServer shared =
        new SharedServer(
            config,
            folders._1(),
            Time.SYSTEM,
            Server.initializeMetrics(config, Time.SYSTEM, cluster),
            CompletableFuture.completedFuture(
                QuorumConfig.parseVoterConnections(config.quorumConfig().voters())),
            List.of(),
            new StandardFaultHandlerFactory(),
            ServerSocketFactory.INSTANCE);
    id = config.nodeId();
    controller = new ControllerServer(shared, KafkaRaftServer.configSchema(), folders._2());
    broker = new BrokerServer(shared);
  }

  void start(boolean ranBefore) {
    controller.startup();
    try {
      if (ranBefore) {
        forgetFormerBroker();
      }
      broker.startup();
    } catch (RuntimeException e) {
      controller.shutdown();
      throw e;
    }
  }

  void stop() {
    broker.shutdown();
    RaftReaper.keepAwake(controller.raftManager());
    controller.shutdown();
  }

  private void forgetFormerBroker() {
    Waiting.until("the embedded controller", Cluster.PATIENCE, controller.controller()::isActive);
    ControllerRequestContext request =
        new ControllerRequestContext(
            new RequestHeaderData(), KafkaPrincipal.ANONYMOUS, OptionalLong.empty());
    try {
      controller.controller().unregisterBroker(request, id).join();
    } catch (CompletionException e) {
      if (!(e.getCause() instanceof BrokerIdNotRegisteredException)) {
        throw e;
      }
    }
  }
}
