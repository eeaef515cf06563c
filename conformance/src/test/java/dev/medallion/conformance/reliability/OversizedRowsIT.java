package dev.medallion.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Rows that are larger than Kafka takes, met by the whole product. */
class OversizedRowsIT {
  @TempDir Path folder;

  @Test
  void fileWithARowOfSeventyMegabytesIsRefusedAndTheNextOneLoads() throws Exception {
    write("pipeline.yaml", "name: large\nlimits: {row_size: 100 MiB}\nbronze: {t: {path: in}}");
    write("in/1.csv", "id,note\n1,short\n2," + "x".repeat(70_000_000) + "\n");
    write("in/2.csv", "id,note\n3,short\n");
    Product product = new Product(folder, Map.of());

    Outcome run = product.run("run", "--once");

    assertThat(run.exit()).as(run.err()).isEqualTo(3);
    assertThat(run.err()).contains("1.csv was refused", "row 2", "Raise max.message.bytes");
    assertThat(product.query("select id from bronze.t")).isEqualTo("id\n3\n");
  }

  @Test
  void rowThatOutgrowsKafkaStopsOnlyItsTableUntilTheLimitIsRaised() throws Exception {
    write(
        "pipeline.yaml",
        """
        name: grown
        bronze: {t: {path: in}}
        silver: {twice: {from: bronze.t, columns: {both: "concat(note, note)"}}}
        """);
    write("in/1.csv", "id,note\n1,a\n2," + "x".repeat(600_000) + "\n3,b\n");
    Product product = new Product(folder, Map.of());

    Outcome stopped = product.run("run", "--once", largestRecord(1_000_000));

    assertThat(stopped.exit()).isEqualTo(1);
    assertThat(stopped.err())
        .contains("silver.twice cannot go on", "row 2 of 1.csv", "Raise max.message.bytes");
    assertThat(product.query("select count(*) as n from bronze.t")).isEqualTo("n\n3\n");

    product.succeed("run", "--once", largestRecord(4_000_000));

    assertThat(product.query("select id, length(\"both\") as n from silver.twice order by id"))
        .isEqualTo("id,n\n1,2\n2,1200000\n3,2\n");
  }

  private static String largestRecord(int bytes) {
    return "--set=kafka.topic_properties.max.message.bytes=" + bytes;
  }

  private void write(String path, String content) throws IOException {
    Path file = folder.resolve(path);
    Files.createDirectories(file.getParent());
    Files.setLastModifiedTime(Files.writeString(file, content), FileTime.fromMillis(1000));
  }
}
