package dev.medallion.conformance.tables;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.lake.rows.Compaction;
import dev.medallion.pipeline.LakeSettings;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.Change;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A table that is changed at random, with what each version held and changed. Its rows have an id,
 * a number n that is new with each change, and a column pN of each flat type. Beside each is its
 * twin cN, so that a reader can tell whether a partition value has come back as it was.
 */
final class ChangingTable {
  private record Kind(ColumnType type, Object... values) {}

  private static final List<Kind> KINDS =
      List.of(
          new Kind(
              ColumnType.STRING,
              "a/b",
              "50%25 +",
              "x=y:z",
              "..",
              " São 😀 ",
              "é".repeat(400),
              "null",
              "'\"\\\n#?*["),
          new Kind(ColumnType.INT, -1, 7, Integer.MAX_VALUE),
          new Kind(ColumnType.LONG, 0L, Long.MAX_VALUE),
          new Kind(ColumnType.DOUBLE, 0.1, -1e300, 1e-7, Double.NaN, Double.NEGATIVE_INFINITY),
          new Kind(ColumnType.BOOLEAN, true, false),
          new Kind(ColumnType.DATE, 0, 20_000, -171_000),
          new Kind(ColumnType.TIMESTAMP, 0L, -1L, 1_700_000_000_123_456L),
          new Kind(ColumnType.decimal(9, 2), new BigDecimal("0.50"), new BigDecimal("-100.00")),
          new Kind(
              ColumnType.decimal(38, 10),
              new BigDecimal("0.0000000001"),
              new BigDecimal("1e27").setScale(10)),
          new Kind(ColumnType.BINARY, new byte[] {1, 2}, "bytes".getBytes(UTF_8)));

  static final List<String> PARTITION_COLUMNS =
      IntStream.range(0, KINDS.size()).mapToObj(i -> "p" + i).toList();

  /** SQL for the twins that differ, which is empty when none does. */
  static final String DIFFERENCES =
      IntStream.range(0, KINDS.size())
          .mapToObj(
              i -> "case when p%d is distinct from c%<d then ' p%<d' else '' end".formatted(i))
          .collect(Collectors.joining(", ", "concat(", ")"));

  final WrittenTable written;

  /** Each as "VERSION TYPE ID N". */
  final List<String> changes = new ArrayList<>();

  final Map<Long, Object[]> rows = new TreeMap<>();
  private final RowSchema schema;
  private final Random random;
  private final List<Object[]> partitions = new ArrayList<>();
  private long lastNumber;

  ChangingTable(Path folder, long seed, List<String> partitionBy) {
    this.random = new Random(seed);
    this.written = new WrittenTable(folder, Map.of());
    written.use(new LakeSettings(partitionBy, true, Duration.ofDays(30), null, null, Map.of()));
    List<Column> columns =
        new ArrayList<>(
            List.of(new Column("id", ColumnType.LONG), new Column("n", ColumnType.LONG)));
    for (int i = 0; i < KINDS.size(); i++) {
      columns.add(new Column("p" + i, KINDS.get(i).type()));
      columns.add(new Column("c" + i, KINDS.get(i).type()));
    }
    this.schema = RowSchema.of(columns);
    // Nine partitions have every value, and a null in every column.
    for (int p = 0; p < 9; p++) {
      Object[] row = new Object[columns.size()];
      for (int i = 0; i < KINDS.size(); i++) {
        Object[] values = KINDS.get(i).values();
        int pick = (p + i) % (values.length + 1);
        Arrays.fill(row, 2 + 2 * i, 4 + 2 * i, pick == values.length ? null : values[pick]);
      }
      partitions.add(row);
    }
  }

  /** Enough versions for a checkpoint, with compactions and a replay among them. */
  ChangingTable changed() {
    for (int step = 0; step < 28; step++) {
      if (step % 10 == 9) {
        Compaction.all(written.table());
      } else {
        change(step == 0 ? 30 : 1 + random.nextInt(4), step == 14);
      }
    }
    return this;
  }

  void change(int count, boolean isReplay) {
    long version = written.table().snapshot().map(latest -> latest.version() + 1).orElse(0L);
    List<Object[]> going = new ArrayList<>();
    List<Object[]> coming = new ArrayList<>();
    for (long id : random.longs(0, 40).distinct().limit(count).toArray()) {
      Object[] old = rows.remove(id);
      boolean comes = old == null || random.nextInt(3) > 0;
      if (old != null) {
        going.add(old);
        changes.add(
            "%d %s %d %s".formatted(version, comes ? "update_preimage" : "delete", id, old[1]));
      }
      if (comes) {
        Object[] row = partitions.get((int) (lastNumber % partitions.size())).clone();
        row[0] = id;
        row[1] = ++lastNumber;
        rows.put(id, row);
        coming.add(row);
        changes.add(
            "%d %s %d %s"
                .formatted(version, old == null ? "insert" : "update_postimage", id, row[1]));
      }
    }
    if (isReplay) {
      written.replace(schema, rows.values());
    } else {
      written.commit(schema, Map.of(Change.DELETE, going, Change.INSERT, coming));
    }
  }
}
