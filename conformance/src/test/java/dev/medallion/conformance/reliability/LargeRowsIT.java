package dev.medallion.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Product;
import dev.medallion.runtime.storage.Folders;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** A gigabyte of rows that compress a thousandfold goes through a heap that could not hold it. */
class LargeRowsIT {
  private static final int ROWS = 10_000;
  private static final int NOTE_CHARS = 100_000;

  @TempDir Path folder;

  @Test
  @EnabledIfSystemProperty(named = "medallion.full", matches = "true")
  void largeRowsPassLatestAGroupAndAJoinInTheDefaultHeap() throws Exception {
    Files.writeString(
        folder.resolve("pipeline.yaml"),
        """
        name: large
        bronze:
          notes: {path: notes}
          reads: {path: reads}
        silver:
          notes: {from: bronze.notes, latest: {key: id}}
        gold:
          shelves:
            from: silver.notes
            group_by: [shelf]
            measures: {notes: count(*), chars: sum(length(note))}
          reads:
            from: bronze.reads
            join: [{table: silver.notes, match: id}]
            measures: {reads: count(shelf), chars: sum(length(note))}
        """);
    writeNotes("1.csv", ROWS, NOTE_CHARS);
    writeReads();
    // The optimising compiler pays for itself here.
    Product product = new Product(folder, Map.of("MEDALLION_JAVA_OPTS", ""));

    product.succeed("run", "--once");
    assertChars(product, (long) ROWS * NOTE_CHARS);

    // The stores are restored from their changelogs, and a hundred notes are cut short.
    Folders.delete(folder.resolve(".medallion/streams"));
    writeNotes("2.csv", 100, 10);
    product.succeed("run", "--once");
    assertChars(product, (ROWS - 100L) * NOTE_CHARS + 100 * 10);
  }

  private static void assertChars(Product product, long chars) throws Exception {
    String totals =
        """
        select count(*), sum(length(note)) from silver.notes
        union all select sum(notes), sum(chars) from gold.shelves
        union all select reads, chars from gold.reads""";
    assertThat(product.query(totals).lines().skip(1)).hasSize(3).containsOnly(ROWS + "," + chars);
  }

  private void writeNotes(String name, int rows, int chars) throws IOException {
    try (Writer out = create("notes/" + name)) {
      out.write("id,shelf,note\n");
      for (int id = 0; id < rows; id++) {
        out.write(id + "," + id % 10 + "," + "note%05d.".formatted(id).repeat(chars / 10) + "\n");
      }
    }
  }

  private void writeReads() throws IOException {
    try (Writer out = create("reads/1.csv")) {
      out.write("id,reader\n");
      for (int id = 0; id < ROWS; id++) {
        out.write(id + ",r" + id % 7 + "\n");
      }
    }
  }

  private Writer create(String path) throws IOException {
    Path file = folder.resolve(path);
    Files.createDirectories(file.getParent());
    return Files.newBufferedWriter(file);
  }
}
