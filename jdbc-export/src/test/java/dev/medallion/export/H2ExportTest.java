package dev.medallion.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.lake.TableSnapshot;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.storage.Folders;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Standard SQL through a driver of the user's, and the logic that no database changes. */
class H2ExportTest extends ExportContract {
  private static final Path DRIVER =
      Path.of(
          URI.create(
              org.h2.Driver.class.getProtectionDomain().getCodeSource().getLocation().toString()));

  @Override
  String connection() {
    return "url: 'jdbc:h2:mem:export;DB_CLOSE_DELAY=-1', driver: '%s'".formatted(DRIVER);
  }

  @Override
  Connection inspect() {
    return ExportFixture.CONNECTOR.connect(
        exporting("gold.query", "into: any").pipeline.exports().get(0));
  }

  @AfterEach
  void dropDatabase() {
    sql("drop all objects");
  }

  @Test
  void existingTableKeepsItsSpellingAndItsOwnTypes() {
    sql("create table \"Stock\" (\"Id\" smallint primary key, \"Seen\" timestamp)");

    exporting("silver.keyed", "into: stock")
        .export("select 1::bigint as id, timestamptz '2024-07-01 08:30' as seen, 'red' as colour");

    assertThat(sql("select \"Id\", \"Seen\", colour from \"Stock\""))
        .containsExactly("1|2024-07-01 08:30:00|red");
  }

  @Test
  void keyIsIndexedOnce() {
    ExportFixture lake = exporting("gold.groups", "into: totals");
    lake.export("select 'p' as a, 1 as b, 1 as n");
    lake.export("select 'p' as a, 1 as b, 2 as n");

    assertThat(
            sql(
                "select column_name from information_schema.index_columns where table_name = 'TOTALS' order by 1"))
        .containsExactly("A", "B");
  }

  @Test
  void tableMadeAnewOrDroppedFromTheDatabaseIsLoadedWhole() throws IOException {
    ExportFixture lake = exporting("silver.keyed", "into: anew");
    lake.export("select 1 as id");
    Folders.delete(folder.resolve("lake"));

    lake.export("select 2 as id");
    assertThat(sql("select * from anew")).containsExactly("2");
    sql("drop table anew");
    lake.refresh();
    assertThat(sql("select * from anew")).containsExactly("2");
  }

  @Test
  void rowsOfSomeoneElseAreNeverReplacedAndHoldUpNoOtherExport() {
    sql("create table theirs as select 1 as id");
    ExportFixture lake =
        new ExportFixture(
            folder,
            entry("a", "gold.query", "into: theirs"),
            entry("b", "gold.query", "into: taken"),
            entry("c", "gold.query", "into: taken"));

    assertThatThrownBy(() -> lake.export("select 2 as id"))
        .hasMessageContainingAll(
            "export.a: theirs holds rows that no export wrote",
            "export.c: taken is kept by the export shop/b");
    assertThat(sql("select * from theirs, taken")).containsExactly("1|2");
  }

  @Test
  void bookmarkOfALaterReleaseIsRefused() {
    ExportFixture lake = exporting("gold.query", "into: later");
    lake.export("select 1 as id");
    sql("update medallion_exports set format_version = 2");

    assertThatThrownBy(lake::refresh)
        .hasMessageContaining("medallion_exports has format version 2");
  }

  @Test
  void rejectedRowWaitsInTheDatabaseWhileTheQuarantineIsAway() {
    sql("create table small (id int check (id < 2))");
    ExportFixture lake = exporting("bronze.log", "into: small, on_error: continue");
    RejectReporter working = lake.quarantine;
    lake.quarantine =
        (export, reports) -> {
          throw new MedallionException("Kafka is away.");
        };
    assertThatThrownBy(() -> lake.export("select unnest([1, 2]) as id"))
        .hasMessage("export.copy: Kafka is away.");

    lake.quarantine = working;
    lake.refresh();
    lake.refresh();

    assertThat(lake.quarantined()).containsExactly("{\"id\":2}");
  }

  @Test
  void moreRejectedRowsThanMemoryHoldsAreEachQuarantinedOnce() {
    sql("create table small (id int check (id < 0))");
    ExportFixture lake = exporting("gold.query", "into: small, on_error: continue");
    lake.memory = new MemoryBudget(16 << 10);
    lake.export("select range::int % 50 as id from range(100)");

    // The database's table is empty, so every row is tried again.
    lake.export("select range::int % 50 as id from range(103)");

    assertThat(lake.quarantined()).hasSize(103).filteredOn("{\"id\":2}"::equals).hasSize(3);
    assertThat(lake.sent).allSatisfy(page -> assertThat(page).hasSizeLessThan(50));
    assertThat(lake.memory.used()).isZero();
  }

  @Test
  void largeRowsAreSentAFewAtATime() throws SQLException {
    ExportFixture lake = exporting("gold.query", "into: wide");
    lake.memory = new MemoryBudget(8 << 20);
    lake.put("select range as id, repeat('x', 100000) as text from range(60)");
    TableSnapshot rows = lake.table().snapshot().orElseThrow();
    TargetLayout layout = TargetLayout.of(lake.pipeline, lake.table().name(), rows.schema());

    List<Integer> batches = new ArrayList<>();
    try (SnapshotDiff diff = new SnapshotDiff(lake.table(), rows, layout)) {
      ChangeSet changes = diff.everything();
      changes.forEachBatch(changes.put(), lake.memory, batch -> batches.add(batch.size()));
    }
    lake.refresh();

    assertThat(batches).containsExactly(17, 17, 17, 9);
    assertThat(sql("select count(distinct id), sum(length(text)) from wide"))
        .containsExactly("60|6000000");
  }
}
