package dev.medallion.watcher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.testing.TestCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BrokerOutageIT {
  @Test
  void watcherWaitsOutAnOutageLongerThanItsTransactions(@TempDir Path folder) throws IOException {
    try (TestCluster kafka = new TestCluster()) {
      Landing landing = new Landing(kafka, folder, "items: {path: in}");
      landing.write("in/a.csv", "id\n1\n");
      try (Landing.Running running = landing.run()) {
        landing.awaitRows("items", 1);
        kafka.stopBroker();
        Files.move(landing.write("b.csv", "id\n2\n"), folder.resolve("in/b.csv"));
        Landing.eventually("trouble", () -> running.watcher().trouble().isPresent());
        kafka.startBroker();
        landing.awaitNotice("is loading again");
        landing.awaitRows("items", 2);
        assertThat(running.watcher().trouble()).isEmpty();
      }

      assertThat(landing.rows("items", "id")).containsExactly("1", "2");
      assertThat(landing.files()).containsExactly("a.csv loaded 1", "b.csv loaded 1");
    }
  }
}
