package dev.medallion.conformance.reliability;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.conformance.Jvm;
import dev.medallion.testing.Ports;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** A cluster of three Kafka processes on loopback, each a broker and a controller. */
final class ThreeBrokers implements AutoCloseable {
  /** Otherwise Kafka's defaults, among them one replica for a topic. */
  private static final List<String> SETTINGS =
      List.of(
          "process.roles=broker,controller",
          "controller.listener.names=CONTROLLER",
          "min.insync.replicas=2",
          "offsets.topic.num.partitions=3",
          "transaction.state.log.num.partitions=3",
          "group.initial.rebalance.delay.ms=0",
          "log.cleaner.dedupe.buffer.size=16777216",
          "log.index.size.max.bytes=1048576");

  private final List<Process> nodes = new ArrayList<>();
  private final List<String> addresses = new ArrayList<>();

  /** Runs one node, until the test that started it is gone. Arguments are broker properties. */
  public static void main(String[] properties) throws Exception {
    Map<String, String> settings = new HashMap<>();
    for (String property : properties) {
      settings.put(property.split("=", 2)[0], property.split("=", 2)[1]);
    }
    new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM).startup();
    System.in.transferTo(OutputStream.nullOutputStream());
    Runtime.getRuntime().halt(1);
  }

  void start(Path folder) throws Exception {
    List<String> controllers = new ArrayList<>();
    List<String> voters = new ArrayList<>();
    for (int id = 0; id < 3; id++) {
      addresses.add("127.0.0.1:" + Ports.reserve());
      controllers.add("127.0.0.1:" + Ports.reserve());
      voters.add(id + "@" + controllers.get(id));
    }
    String cluster = Uuid.randomUuid().toString();
    for (int id = 0; id < 3; id++) {
      String data = folder.resolve("broker-" + id).toString();
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(id)
          .setClusterId(cluster)
          .setDirectories(List.of(data))
          .setMetadataLogDirectory(data)
          .setControllerListenerName("CONTROLLER")
          .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
          .run();
      ProcessBuilder node =
          new ProcessBuilder(
              Jvm.PROGRAM.toString(),
              "-Xmx384m",
              "-XX:TieredStopAtLevel=1",
              "-XX:+UseSerialGC",
              "-cp",
              System.getProperty("java.class.path"),
              ThreeBrokers.class.getName(),
              "node.id=" + id,
              "log.dirs=" + data,
              "controller.quorum.voters=" + String.join(",", voters),
              "listeners=PLAINTEXT://%s,CONTROLLER://%s"
                  .formatted(addresses.get(id), controllers.get(id)));
      node.command().addAll(SETTINGS);
      nodes.add(
          node.redirectErrorStream(true).redirectOutput(Path.of(data + ".log").toFile()).start());
    }
  }

  String bootstrap() {
    return String.join(",", addresses);
  }

  /** As kill -9 does. */
  void kill(int id) {
    nodes.get(id).destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    for (int id = 0; id < nodes.size(); id++) {
      kill(id);
    }
  }
}
