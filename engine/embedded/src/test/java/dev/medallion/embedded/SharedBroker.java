package dev.medallion.embedded;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.storage.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** One broker for this module's tests, which cannot use the testing module: that one uses this. */
final class SharedBroker {
  private static final Cluster CLUSTER = start();

  private SharedBroker() {}

  static Cluster cluster() {
    return CLUSTER;
  }

  private static Cluster start() {
    try {
      Path folder = Files.createTempDirectory("medallion-broker");
      EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("kafka"));
      Runtime.getRuntime().addShutdownHook(new Thread(() -> remove(broker, folder)));
      return new Cluster(broker.bootstrap(), Map.of());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void remove(EmbeddedBroker broker, Path folder) {
    CLUSTER.close();
    broker.close();
    try {
      Folders.delete(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
