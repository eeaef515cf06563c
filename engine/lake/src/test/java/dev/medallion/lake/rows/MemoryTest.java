package dev.medallion.lake.rows;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Large rows in many tables at once, in a process whose heap is a fraction of their size. */
class MemoryTest {
  private static final int TABLES = 6;
  private static final int ROWS = 250;
  private static final int TEXT_BYTES = 100_000;
  private static final RowSchema NARROW = DraftTest.schema("id int", "text string");
  private static final RowSchema WIDE = DraftTest.schema("id long", "text string");

  @TempDir Path folder;

  @Test
  void tablesTakeUpdatesWideningAndCompactionWithinASmallHeap() throws Exception {
    try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        Statement sql = duck.createStatement()) {
      sql.execute(
          "copy (select range as id, repeat('x', %d) as text from range(3000)) to '%s'"
              .formatted(TEXT_BYTES, folder.resolve("one-group.parquet")));
    }
    Path output = folder.resolve("output");
    Process process =
        new ProcessBuilder(
                ProcessHandle.current().info().command().orElseThrow(),
                "-Xmx192m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                MemoryTest.class.getName(),
                folder.toString())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }

    List<String> expected = new ArrayList<>();
    for (int table = 0; table < TABLES; table++) {
      expected.add("table " + table + ": 250 rows, 125 updated, 25000000 characters");
    }
    expected.addAll(
        List.of("one group: 300000000 characters", "many columns: 60001 rows", "still held: 0"));
    assertThat(Files.readString(output)).containsSubsequence(expected);
  }

  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    IntStream.range(0, TABLES)
        .mapToObj(
            table ->
                CompletableFuture.supplyAsync(
                    () -> "table " + table + ": " + churn(folder.resolve("t" + table)),
                    work -> new Thread(work).start()))
        .toList()
        .forEach(result -> System.out.println(result.join()));
    System.out.println("one group: " + characters(folder.resolve("one-group.parquet")));
    System.out.println("many columns: " + addManyColumns(folder.resolve("wide")));
    System.out.println("still held: " + MemoryBudget.PROCESS.used());
  }

  private static String churn(Path folder) {
    TestTable t = new TestTable(folder);
    for (int id = 0; id < ROWS; id++) {
      t.insert(NARROW, id, text("old", id));
    }
    t.commit();
    for (int id = 0; id < ROWS; id += 2) {
      t.delete(NARROW, id, text("old", id));
      t.insert(WIDE, (long) id, text("new", id));
      t.commitIfCrowded();
    }
    t.commit();
    Compaction.all(t.table);
    long[] totals = new long[3];
    TableRows.forEach(
        t.table,
        t.snapshot(),
        row -> {
          String text = (String) row[1];
          totals[0]++;
          totals[1] += text.startsWith("new") ? 1 : 0;
          totals[2] += text.length();
        });
    return "%d rows, %d updated, %d characters".formatted(totals[0], totals[1], totals[2]);
  }

  private static String characters(Path file) throws IOException {
    long characters = 0;
    try (FileRowCursor rows = new FileRowCursor(file, WIDE)) {
      for (Object[] row = rows.next(); row != null; row = rows.next()) {
        characters += ((String) row[1]).length();
      }
    }
    return characters + " characters";
  }

  private static String addManyColumns(Path folder) {
    TestTable t = new TestTable(folder);
    for (int id = 0; id < 60_000; id++) {
      t.insert(NARROW, id, "a");
    }
    t.commit();
    for (int id = 0; id < 60_000; id++) {
      t.delete(NARROW, id, "a");
      t.insert(NARROW, id, "b");
    }
    RowSchema many =
        RowSchema.of(
            IntStream.range(0, 400).mapToObj(i -> new Column("c" + i, ColumnType.INT)).toList());
    t.insert(many, new Object[many.size()]);
    t.commit();
    Compaction.all(t.table);
    return t.snapshot().rows() + " rows";
  }

  private static String text(String version, int id) {
    return (version + "%07d".formatted(id)).repeat(TEXT_BYTES / 10);
  }
}
