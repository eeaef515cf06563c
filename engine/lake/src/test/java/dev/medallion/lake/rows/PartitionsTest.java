package dev.medallion.lake.rows;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.HistoryPurge;
import dev.medallion.lake.Retention;
import dev.medallion.lake.Sweeper;
import dev.medallion.pipeline.LakeSettings;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PartitionsTest {
  private static final RowSchema SALES = sales(ColumnType.STRING);

  @TempDir Path folder;
  private TestTable t;

  @BeforeEach
  void open() {
    t = new TestTable(folder);
  }

  @Test
  void awkwardValuesGetSafeFoldersAndStayWholeInTheLog() throws IOException {
    t.partitionBy("CITY");
    String longName = "é".repeat(500);
    for (String city : Arrays.asList("a/b", "50% =:", "..", "São", longName, null)) {
      t.insert(SALES, 1L, city);
    }
    t.commit();

    assertThat(t.paths())
        .contains(
            "city=a%2Fb",
            "city=50%25%20%3D%3A", "city=.%2E", "city=S%C3%A3o", "city=__HIVE_DEFAULT_PARTITION__");
    assertThat(t.entry())
        .contains(
            "\"path\":\"city=a%252Fb/part-0-",
            "\"partitionValues\":{\"city\":null}", "{\"city\":\"" + longName);
    assertThat(t.snapshot().properties()).containsEntry("medallion.formatVersion", "3");
    assertThat(new TestTable(folder).rows())
        .hasSize(6)
        .contains(List.of(1L, longName), Arrays.asList(1L, null));
  }

  @Test
  void valuesThatDifferOnlyInCaseSurviveASweepOnAnyDisk() {
    t.partitionBy("city");
    List.of("Oslo", "oslo").forEach(city -> t.insert(SALES, 1L, city));
    t.commit();
    new Sweeper(t.table, Retention.of(Duration.ZERO)).sweep();

    assertThat(t.rows()).containsExactly(List.of(1L, "Oslo"), List.of(1L, "oslo"));
  }

  @Test
  void rowChangesPartitionWithoutOtherPartitionsBeingRead() throws IOException {
    t.partitionBy("city");
    List.of("Oslo", "Rome").forEach(city -> t.insert(SALES, 1L, city));
    t.insert(SALES, 2L, "Oslo");
    t.commit();
    Files.writeString(t.table.localCopy(t.snapshot().files().get(1)), "not to be opened");

    t.delete(SALES, 1L, "Oslo");
    t.insert(SALES, 1L, "Bern");

    assertThat(t.commit().unmatched()).isZero();
    assertThat(rowsByPartition()).isEqualTo(Map.of("Oslo", 1L, "Rome", 1L, "Bern", 1L));
  }

  @Test
  void filesAreMergedWithinTheirPartition() {
    t.partitionBy("city");
    for (long id = 0; id < 8; id++) {
      t.insert(SALES, id, "Oslo");
      t.insert(SALES, id, id < 3 ? "Rome" : null);
      t.commit();
    }

    assertThat(Compaction.ifDue(t.table, t.snapshot())).isEqualTo(new Compaction.Merged(8, 1));
    assertThat(Compaction.all(t.table)).contains(new Compaction.Merged(8, 2));
    assertThat(rowsByPartition()).isEqualTo(Map.of("Oslo", 8L, "Rome", 3L, "", 5L));
  }

  @Test
  void settingsRewriteTheRowsThatAreThereInOneCommitAndSweepingLeavesNoFolder() throws IOException {
    t.insert(SALES, 1L, "Oslo");
    t.insert(SALES, 2L, "Rome");
    t.commit();
    assertThat(t.snapshot().properties()).containsEntry("medallion.formatVersion", "1");

    t.partitionBy("city");
    t.partitionBy("city");
    assertThat(t.snapshot().version()).isEqualTo(1);
    assertThat(t.entry()).doesNotContain("\"dataChange\":true");
    assertThat(rowsByPartition()).containsOnlyKeys("Oslo", "Rome");
    t.partitionBy("id");
    assertThat(t.snapshot().files())
        .extracting(DataFile::partition)
        .containsExactly(Map.of("id", "1"), Map.of("id", "2"));
    t.partitionBy();
    new Sweeper(t.table, Retention.of(Duration.ZERO)).sweep();

    assertThat(t.rows()).containsExactly(List.of(1L, "Oslo"), List.of(2L, "Rome"));
    assertThat(t.paths()).singleElement().asString().startsWith("part-3-");
  }

  @Test
  void emptyStringKeepsItsValueByEndingThePartitioningUntilAReplay() {
    t.partitionBy("city");
    t.insert(SALES, 1L, "Oslo");
    t.commit();
    t.insert(SALES, 2L, "");
    t.commit();
    t.insert(SALES, 3L, null);
    t.commit();

    assertThat(t.snapshot().partitionColumns()).isEmpty();
    assertThat(t.rows())
        .containsExactlyInAnyOrder(List.of(1L, "Oslo"), List.of(2L, ""), Arrays.asList(3L, null));
    assertThat(t.warnings)
        .singleElement()
        .asString()
        .contains("not partitioned by \"city\"", "an empty string", "Make such values null");
    t.replace(SALES, new Object[] {2L, null});
    assertThat(t.snapshot().partitionColumns()).containsExactly("city");
  }

  @Test
  void missingOrNestedColumnGetsOneLineAndLosesNoRow() {
    RowSchema nested = SALES.with(new Column("tags", ColumnType.array(ColumnType.INT)));
    t.partitionBy("town", "tags", "city");
    for (long id = 0; id < 2; id++) {
      t.insert(nested, id, "Oslo", List.of(1));
      t.commit();
    }

    assertThat(rowsByPartition()).isEqualTo(Map.of("Oslo", 2L));
    assertThat(t.warnings)
        .containsExactly(
            "silver.t has all its rows, but is not partitioned by \"town\": it has no such column. Change partition_by to one of: id, city.",
            "silver.t has all its rows, but is not partitioned by \"tags\": that column is nested. Make a column of one of its fields, and put that in partition_by.");
  }

  @Test
  void partitionColumnGetsItsFirstTypeAndWidens() {
    t.partitionBy("city");
    t.insert(sales(ColumnType.VOID), 0L, null);
    t.commit();
    t.insert(sales(ColumnType.INT), 1L, 7);
    t.insert(sales(ColumnType.INT), 2L, 8);
    t.commit();
    t.insert(sales(ColumnType.DOUBLE), 3L, 0.5);
    t.delete(sales(ColumnType.INT), 2L, 8);
    t.commit();

    assertThat(rowsByPartition()).isEqualTo(Map.of("", 1L, "7.0", 1L, "0.5", 1L));
    assertThat(t.warnings).isEmpty();
  }

  @Test
  void tooManyPartitionsGetOneFileEachWithoutBoundsAndOneWarning() {
    RowSchema wide = SALES.with(new Column("note", ColumnType.STRING));
    t.partitionBy("city");
    for (long id = 0; id < 20 * 1001; id++) {
      t.insert(wide, id, "c" + id % 1001, "x".repeat(2000));
    }
    t.commit();
    assertThat(t.snapshot().files())
        .hasSize(1001)
        .allMatch(file -> file.stats().equals("{\"numRecords\":20}"));
    t.insert(wide, -1L, "another", null);
    t.commit();

    assertThat(t.warnings)
        .singleElement()
        .asString()
        .startsWith("silver.t has 1,001 partitions of ");
  }

  @Test
  void purgeLeavesNoTraceOfAPartitionValue() throws IOException {
    t.use(new LakeSettings(List.of("city"), true, null, null, null, Map.of()), null);
    t.insert(SALES, 1L, "Secret");
    t.insert(SALES, 2L, null);
    t.commit();
    t.delete(SALES, 1L, "Secret");
    t.commit();

    HistoryPurge.purge(t.table);

    assertThat(t.paths()).hasSize(2).allMatch(path -> path.startsWith("city=__HIVE"));
    try (Stream<Path> log = Files.list(Path.of(t.table.location(), "_delta_log"))) {
      assertThat(log)
          .allSatisfy(
              file ->
                  assertThat(new String(Files.readAllBytes(file), UTF_8)).doesNotContain("Secret"));
    }
    assertThat(new TestTable(folder).snapshot().partitionColumns()).containsExactly("city");
  }

  private Map<String, Long> rowsByPartition() {
    return t.snapshot().files().stream()
        .collect(Collectors.toMap(file -> file.partition().get("city"), DataFile::rows, Long::sum));
  }

  private static RowSchema sales(ColumnType city) {
    return RowSchema.of(new Column("id", ColumnType.LONG), new Column("city", city));
  }
}
