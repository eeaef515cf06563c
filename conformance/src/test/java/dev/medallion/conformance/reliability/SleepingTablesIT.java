package dev.medallion.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SleepingTablesIT {
  /** A diamond. The view is written only when both sides have passed on the same scan. */
  private static final String PIPELINE =
      """
      name: sleep
      bronze:
        ids: {path: landing, schema: {id: long}}
      silver:
        odd: {from: bronze.ids, dedup: [id], where: id % 2 = 1}
        even: {from: bronze.ids, where: id % 2 = 0}
      gold:
        total:
          view: select sum(id) as total from (select id from silver.odd union all select id from silver.even)
      """;

  @TempDir Path folder;

  @Test
  void fourTablesShareTwoSlotsAndARestartWithNothingNewStartsNone() throws Exception {
    Files.writeString(folder.resolve("pipeline.yaml"), PIPELINE);
    Files.createDirectory(folder.resolve("landing"));
    Product product = Product.warm(folder, Map.of("MEDALLION_AWAKE_TABLES", "2"));
    product.land("landing/a.csv", "id\n1\n2\n");

    Process run = product.start(folder.resolve("run.log"), "run");
    try {
      awaitTotal(product, "3");
      // The even side gives no row for this scan, only a report.
      product.land("landing/b.csv", "id\n1\n5\n");
      awaitTotal(product, "8");
    } finally {
      run.destroyForcibly().waitFor();
    }
    product.land("landing/c.csv", "id\n10\n");
    product.succeed("run", "--once");
    Map<Path, FileTime> asleep = sleepRecords();
    product.succeed("run", "--once");

    assertThat(sleepRecords()).hasSize(4).isEqualTo(asleep);
    assertThat(product.rows("select total from gold.total")).containsExactly("18");
    product.succeed("status", "--check");
  }

  private void awaitTotal(Product product, String total) throws Exception {
    Instant deadline = Instant.now().plus(Duration.ofMinutes(2));
    while (!product
        .run("query", "select total from gold.total", "--format", "csv")
        .out()
        .lines()
        .toList()
        .contains(total)) {
      assertThat(Instant.now()).as(Files.readString(folder.resolve("run.log"))).isBefore(deadline);
      Thread.sleep(300);
    }
  }

  private Map<Path, FileTime> sleepRecords() throws IOException {
    Map<Path, FileTime> written = new HashMap<>();
    try (Stream<Path> files = Files.walk(folder.resolve(".medallion"))) {
      List<Path> records = files.filter(file -> file.endsWith("asleep")).toList();
      for (Path record : records) {
        written.put(record, Files.getLastModifiedTime(record));
      }
    }
    return written;
  }
}
