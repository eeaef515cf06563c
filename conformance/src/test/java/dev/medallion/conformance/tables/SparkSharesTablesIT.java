package dev.medallion.conformance.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.SparkProcess;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Edit;
import dev.medallion.lake.Lake;
import dev.medallion.lake.Retention;
import dev.medallion.lake.Sweeper;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.rows.Compaction;
import dev.medallion.lake.rows.Draft;
import dev.medallion.lake.rows.TableRows;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.registry.MemoryRegistry;
import dev.medallion.schemas.registry.RowSchemas;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Spark reads the log, checkpoints and data files that Medallion writes, and the other way round.
 */
class SparkSharesTablesIT {
  private static final ColumnType HUGE = ColumnType.decimal(38, 2);

  private final RowSchemas schemas = new RowSchemas(new MemoryRegistry());
  @TempDir Path folder;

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
    String t = "delta.`" + table().location() + "`";

    List<String> answers =
        SparkProcess.run(
            "RunQueries",
            folder,
            Duration.ofMinutes(5),
            List.of(
                "select count(*) n, sum(id) s, typeof(min(id)) t, count(later) l, count_if(odd) o from "
                    + t,
                "select count(*) n, typeof(min(id)) t from " + t + " version as of 26",
                "select name, string(day) d, unix_micros(at) m, small, huge from "
                    + t
                    + " where at >= timestamp_micros(31001) and huge < 0 and name > 'n3' and id > 30",
                "select id from " + t + " where ratio > 1000",
                "set spark.sql.parquet.datetimeRebaseModeInWrite=CORRECTED",
                "optimize " + t));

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

  private DeltaTable table() {
    Store store = Stores.open(folder.resolve("my lake").toString(), StorageSettings.DEFAULT);
    return new Lake(store, folder.resolve("state"), Clock.systemUTC())
        .table(new TableName(Layer.SILVER, "t"));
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
    DeltaTable table = table();
    TableSnapshot before = table.snapshot().orElse(null);
    try (Draft draft =
        new Draft(table, before == null ? schema : before.schema(), ZoneOffset.UTC)) {
      draft.accept(schemas.register("t", schema).encode(Envelope.PLAIN.as(change), row), schemas);
      Draft.Result files = draft.finish(before);
      table.commit(
          before,
          new Edit(
              Edit.Kind.STREAM,
              draft.schema(),
              Map.of(),
              files.added(),
              files.removed(),
              Map.of("topic", (long) id),
              files.rowsAdded(),
              files.rowsRemoved()));
    }
  }
}
