package dev.medallion.conformance.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Retention;
import dev.medallion.lake.Sweeper;
import dev.medallion.lake.rows.Compaction;
import dev.medallion.lake.rows.TableRows;
import dev.medallion.pipeline.LakeSettings;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.Change;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Spark reads the log, checkpoints and data files that Medallion writes, and the other way round.
 */
class SparkSharesTablesIT {
  private static final ColumnType HUGE = ColumnType.decimal(38, 2);

  @TempDir Path folder;
  private WrittenTable written;
  private Spark spark;

  @BeforeEach
  void open() throws IOException {
    written = new WrittenTable(folder, Map.of());
    spark = Spark.shared();
    // Spark's default is a job of 10,000 tasks to list the table's folder.
    spark.sql("set spark.sql.sources.parallelPartitionDiscovery.parallelism=2");
  }

  @Test
  void acrossCheckpointsTypeChangesCompactionAndCleanUp() throws Exception {
    for (int id = 0; id < 30; id++) {
      commit(Change.INSERT, ColumnType.INT, id);
    }
    commit(Change.DELETE, ColumnType.INT, 3);
    Compaction.all(table());
    commit(Change.INSERT, ColumnType.LONG, 30);
    commit(Change.INSERT, ColumnType.LONG, 31);
    new Sweeper(table(), Retention.DEFAULT).sweep();
    String t = Spark.name(table());

    List<String> answers = new ArrayList<>();
    for (String query :
        List.of(
            "select count(*) n, sum(id) s, typeof(min(id)) t, count(later) l, count_if(odd) o from "
                + t,
            "select count(*) n, typeof(min(id)) t from " + t + " version as of 26",
            "select name, string(day) d, unix_micros(at) m, small, huge from "
                + t
                + " where at >= timestamp_micros(31001) and huge < 0 and name > 'n3' and id > 30",
            "select id from " + t + " where ratio > 1000",
            "set spark.sql.parquet.datetimeRebaseModeInWrite=CORRECTED",
            "optimize " + t)) {
      answers.add(spark.sql(query));
    }

    assertThat(answers.subList(0, 4))
        .containsExactly(
            "[{\"n\":31,\"s\":493,\"t\":\"bigint\",\"l\":0,\"o\":15}]",
            "[{\"n\":27,\"t\":\"int\"}]",
            "[{\"name\":\"n31é\",\"d\":\"1500-02-01\",\"m\":31001,\"small\":0.31,\"huge\":-0.31}]",
            "[{\"id\":7}]");
    assertThat(table().snapshot().orElseThrow().files())
        .singleElement()
        .matches(file -> file.key().contains("snappy"));
    commit(Change.DELETE, ColumnType.LONG, 7);
    assertThat(TableRows.of(table(), table().snapshot().orElseThrow()))
        .hasSize(30)
        .noneMatch(row -> row[0].equals(7L));
  }

  @Test
  void commentsOutliveASchemaChange() throws IOException {
    commit(Change.INSERT, ColumnType.INT, 1);
    String t = Spark.name(table());
    spark.sql("alter table " + t + " alter column id comment 'The key'");
    spark.sql("comment on table " + t + " is 'All things'");

    commit(Change.INSERT, ColumnType.LONG, 2);

    assertThat(spark.sql("describe " + t))
        .contains("{\"col_name\":\"id\",\"data_type\":\"bigint\",\"comment\":\"The key\"}");
    assertThat(spark.sql("describe detail " + t)).contains("\"description\":\"All things\"");

    written.use(
        new LakeSettings(
            List.of(),
            false,
            null,
            null,
            "Ours",
            Map.of("NAME", "What it's called", "day", "When")));
    written.use(new LakeSettings(List.of(), false, null, null, "Ours", Map.of("NAME", "Its name")));

    assertThat(spark.sql("describe " + t))
        .contains("The key", "\"string\",\"comment\":\"Its name\"")
        .doesNotContain("When");
    assertThat(spark.sql("describe detail " + t)).contains("\"description\":\"Ours\"");
  }

  @Test
  void vacuumSparesAnOldFileThatWasReplacedJustNow() throws IOException {
    commit(Change.INSERT, ColumnType.INT, 0);
    Path replaced = table().localCopy(table().snapshot().orElseThrow().files().get(0));
    Path orphan = Files.copy(replaced, replaced.resolveSibling("orphan.parquet"));
    for (Path old : List.of(replaced, orphan)) {
      Files.setLastModifiedTime(old, FileTime.fromMillis(0));
    }
    commit(Change.DELETE, ColumnType.INT, 0);
    for (int id = 1; id < 26; id++) {
      commit(Change.INSERT, ColumnType.INT, id);
    }

    spark.sql("vacuum " + Spark.name(table()));

    assertThat(orphan).doesNotExist();
    assertThat(spark.sql("select id from " + Spark.name(table()) + " version as of 0"))
        .isEqualTo("[{\"id\":0}]");
  }

  @Test
  void negativeZeroIsFoundAsZero() throws IOException {
    RowSchema schema = RowSchema.of(new Column("x", ColumnType.DOUBLE));
    written.commit(Change.INSERT, schema, Collections.nCopies(8, new Object[] {-0.0}));

    assertThat(spark.sql("select count(*) n from " + Spark.name(table()) + " where x = 0d"))
        .isEqualTo("[{\"n\":8}]");
  }

  @Test
  void nestedColumnsGainFieldsWidenAndLoseRowsAfterSparkHasCompactedThem() throws IOException {
    RowSchema first = nested("array<struct<sku: string, qty: int, note: void>>", "struct<>");
    RowSchema more =
        nested("array<struct<sku: string, qty: int, note: void, at: timestamp>>", "struct<>");
    RowSchema wider =
        nested(
            "array<struct<sku: string, qty: long, note: string, at: timestamp>>",
            "map<string, decimal(38,2)>");
    Object[] old = {List.of(Arrays.asList("A", 1, null)), List.of()};
    Object[] timed = {Arrays.asList(null, Arrays.asList("B", 2, null, 1_000_001L)), null};
    String query =
        "select lines.qty q, unix_micros(get(lines, 1).at) t, if(attrs is null, null, size(attrs)) n, attrs['k'] k from "
            + Spark.name(table())
            + " order by q";
    written.insert(first, old);
    written.insert(more, timed);
    assertThat(spark.sql("select lines from " + Spark.name(table()) + " where attrs is not null"))
        .isEqualTo("[{\"lines\":[{\"sku\":\"A\",\"qty\":1}]}]");
    written.insert(wider, List.of(), Map.of("k", new BigDecimal("-1.50")));
    written.insert(wider, null, Map.of());
    spark.sql("optimize " + Spark.name(table()));
    written.commit(Change.DELETE, wider, List.<Object[]>of(new Object[] {null, Map.of()}));
    assertThat(spark.sql(query))
        .isEqualTo(
            "[{\"q\":[],\"n\":1,\"k\":-1.50},{\"q\":[null,2],\"t\":1000001},{\"q\":[1],\"n\":0}]");
  }

  private static RowSchema nested(String lines, String attrs) {
    return RowSchema.of(
        new Column("lines", ColumnType.parse(lines).orElseThrow()),
        new Column("attrs", ColumnType.parse(attrs).orElseThrow()));
  }

  private DeltaTable table() {
    return written.table();
  }

  private void commit(Change change, ColumnType idType, int id) {
    RowSchema schema =
        RowSchema.of(
            new Column("id", idType),
            new Column("name", ColumnType.STRING),
            new Column("day", ColumnType.DATE),
            new Column("at", ColumnType.TIMESTAMP),
            new Column("ratio", ColumnType.DOUBLE),
            new Column("small", ColumnType.decimal(5, 2)),
            new Column("huge", HUGE),
            new Column("odd", ColumnType.BOOLEAN),
            new Column("later", ColumnType.VOID));
    Object[] row = {
      idType.equals(ColumnType.INT) ? (Object) id : (Object) (long) id,
      "n" + id + "é",
      (int) LocalDate.of(1500, 1, 1).toEpochDay() + id,
      id * 1000L + 1,
      id == 7 ? Double.NaN : id % 2,
      BigDecimal.valueOf(id, 2),
      BigDecimal.valueOf(-id, 2),
      id % 2 == 1,
      null
    };
    written.commit(change, schema, List.<Object[]>of(row));
  }
}
