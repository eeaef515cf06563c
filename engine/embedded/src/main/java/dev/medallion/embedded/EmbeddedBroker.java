package dev.medallion.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.runtime.storage.Folders;
import dev.medallion.schemas.MedallionException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kafka.server.KafkaConfig;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.metrics.JmxReporter;
import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.common.utils.internals.Exit;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** One KRaft node that is both broker and controller. The caller must hold its folder alone. */
public final class EmbeddedBroker implements AutoCloseable {
  private static final String LOOPBACK = "127.0.0.1";
  private static final int NODE = 1;

  /**
   * Where clients reach the broker.
   *
   * @param port 0 for a free one
   * @param advertised the host that clients are told to connect to
   */
  public record Address(String host, int port, String advertised) {
    public static final Address FREE_LOOPBACK_PORT = new Address(LOOPBACK, 0, LOOPBACK);
  }

  private final KraftNode server;
  private final String bootstrap;
  private final Path folder;

  private EmbeddedBroker(KraftNode server, String bootstrap, Path folder) {
    this.folder = folder;
    this.server = server;
    this.bootstrap = bootstrap;
  }

  /** A broker for this process alone. */
  public static EmbeddedBroker start(Path folder) {
    return start(folder, Map.of());
  }

  /** A broker for this process alone, whose topics will have these settings. */
  public static EmbeddedBroker start(Path folder, Map<String, String> topicProperties) {
    // Waits for another thread's warm-up: two that initialise the same classes could deadlock.
    warmUp();
    Map<String, String> settings = new HashMap<>(BrokerSettings.forTopics(topicProperties));
    // Registering its meters with JMX would slow each start. "medallion broker" does keep them.
    settings.put(JmxReporter.EXCLUDE_CONFIG, ".*");
    return start(folder, Address.FREE_LOOPBACK_PORT, settings);
  }

  /**
   * Initialises the classes that a start needs first, and touches neither disk nor network. For
   * Medallion's own use.
   */
  public static synchronized void warmUp() {
    MeterTicks.stop();
    KafkaConfig.configNames();
    ApiKeys.values();
  }

  /** {@code overrides} are broker properties. */
  public static EmbeddedBroker start(Path folder, Address address, Map<String, String> overrides) {
    try {
      boolean ranBefore = Files.exists(folder.resolve("meta.properties"));
      if (!ranBefore) {
        format(folder);
      }
      DeletedTopics.remove(folder);
      int port;
      int controllerPort;
      InetAddress loopback = InetAddress.getLoopbackAddress();
      try (ServerSocket first = new ServerSocket(0, 1, loopback);
          ServerSocket second = new ServerSocket(0, 1, loopback)) {
        port = address.port() == 0 ? first.getLocalPort() : address.port();
        controllerPort = second.getLocalPort();
      }
      String bootstrap = address.advertised() + ":" + port;
      Map<String, String> settings = new HashMap<>(BrokerSettings.SINGLE_NODE);
      settings.put("node.id", Integer.toString(NODE));
      settings.put("log.dirs", folder.toString());
      settings.put("controller.quorum.voters", NODE + "@" + LOOPBACK + ":" + controllerPort);
      settings.put(
          "listeners",
          "CLIENT://%s:%s,CONTROLLER://%s:%s"
              .formatted(address.host(), port, LOOPBACK, controllerPort));
      settings.put("advertised.listeners", "CLIENT://" + bootstrap);
      settings.putAll(overrides);
      KraftNode server = new KraftNode(new KafkaConfig(settings, false));
      server.start(ranBefore);
      return new EmbeddedBroker(server, bootstrap, folder);
    } catch (Exception e) {
      throw new MedallionException(
          "The embedded broker could not start in %s: %s"
              .formatted(folder, MedallionException.causeOf(e)),
          e);
    }
  }

  /**
   * A broker that cannot write its disk ends the whole process at once. This lets the program say
   * so first.
   */
  public static void beforeFatalExit(Runnable explain) {
    Exit.Procedure halt =
        (status, message) -> {
          explain.run();
          Runtime.getRuntime().halt(1);
        };
    Exit.setHaltProcedure(halt);
    Exit.setExitProcedure(halt);
  }

  /** Its host and port. */
  public String bootstrap() {
    return bootstrap;
  }

  @Override
  public void close() {
    server.stop();
    DeletedTopics.remove(folder);
  }

  /** Formats beside the folder and renames, so that a kill never leaves it half made. */
  private static void format(Path folder) throws Exception {
    Path draft = folder.resolveSibling(folder.getFileName() + ".new");
    Folders.delete(draft);
    Files.createDirectories(draft);
    new Formatter()
        .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
        .setNodeId(NODE)
        .setClusterId(Uuid.randomUuid().toString())
        .setDirectories(List.of(draft.toString()))
        .setMetadataLogDirectory(draft.toString())
        .setControllerListenerName("CONTROLLER")
        .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
        .run();
    Files.deleteIfExists(folder);
    Files.move(draft, folder, StandardCopyOption.ATOMIC_MOVE);
  }
}
