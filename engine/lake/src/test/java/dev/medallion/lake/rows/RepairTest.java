package dev.medallion.lake.rows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.parquet.ParquetFiles;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.schema.ColumnOrder;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * On a table that Medallion 0.1.0 wrote. Version 0 has 100 rows, with one null note and one of 300
 * characters. Version 1 has 20,000, enough to be copied as bytes, with one null ratio and one NaN.
 * Then 26 versions each replace one row, and version 25 has a checkpoint.
 */
class RepairTest {
  private static final RowSchema SCHEMA =
      DraftTest.schema("id long", "note string", "ratio double", "later void");
  private static final String TOTALS =
      "select count(*), count(note), count(ratio), count_if(isnan(ratio)), sum(id), max(length(note)) from t";

  @TempDir Path folder;
  private Path log;
  private TestTable t;

  @BeforeEach
  void unpack() throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(Path.of("src/test/resources/table-0.1.0.zip"));
        Stream<Path> entries = Files.walk(zip.getPath("lake"))) {
      for (Path entry : entries.toList()) {
        Files.copy(entry, folder.resolve(entry.toString()));
      }
    }
    log = folder.resolve("lake/silver/t/_delta_log");
    t = new TestTable(folder);
  }

  @Test
  void oldFilesAreRewrittenOnceAndNoRowChanges() throws Exception {
    TableSnapshot before = t.snapshot();
    assertThat(misleadingFiles()).hasSize(3);

    assertThat(Repair.ifNeeded(t.table)).isEqualTo(3);

    assertThat(misleadingFiles()).isEmpty();
    assertThat(t.sql(TOTALS)).containsExactly("20101|20100|20100|1|2195975|300");
    assertThat(t.snapshot().properties()).isEqualTo(before.properties());
    assertThat(log.resolve("00000000000000000028.json"))
        .content()
        .contains("\"dataChange\":false")
        .doesNotContain("\"dataChange\":true", "metaData");
    Files.delete(log.resolve("00000000000000000000.00000000000000000028.compacted.json"));
    Files.delete(t.table.localCopy(t.snapshot().files().get(0)));
    assertThat(Repair.ifNeeded(new TestTable(folder).table)).isZero();
    assertThat(t.snapshot().version()).isEqualTo(28);
  }

  @Test
  void mergingAnOldFileCopiesNoneOfItsRowGroups() throws Exception {
    Compaction.all(t.table);

    assertThat(misleadingFiles()).isEmpty();
    assertThat(t.table.outdatedFiles()).isEmpty();
    assertThat(t.sql(TOTALS)).containsExactly("20101|20100|20100|1|2195975|300");
  }

  @Test
  void newFilesAreLeftAlone() throws IOException {
    t.insert(SCHEMA, 1L, null, Double.NaN, null);
    t.insert(SCHEMA, 2L, "y".repeat(300), null, null);
    t.commit();
    DataFile added = t.snapshot().files().get(3);

    assertThat(misleadingFiles()).doesNotContain(added);
    assertThat(Repair.ifNeeded(t.table)).isEqualTo(3);
    assertThat(t.snapshot().files()).contains(added);
  }

  @Test
  void filesOfASqlTableAreLeftAlone() throws IOException {
    t.table.replace(SCHEMA, List.of(t.table.localCopy(t.snapshot().files().get(0))), Map.of());
    Path entry = log.resolve("00000000000000000028.json");
    Files.writeString(entry, Files.readString(entry).replace("medallion.file", "other"));

    assertThat(Repair.ifNeeded(new TestTable(folder).table)).isZero();
  }

  @Test
  void nextCheckpointHasTheTombstonesThatTheOldOneLacked() throws SQLException {
    Repair.ifNeeded(t.table);

    assertThat(tombstones(25)).isEqualTo("0");
    assertThat(tombstones(28)).isEqualTo("28");
  }

  @Test
  void repairThatWasKilledBeforeItsCheckpointWasAnnouncedGoesOn() throws Exception {
    String announced = Files.readString(log.resolve("_last_checkpoint"));
    Repair.ifNeeded(t.table);
    Files.writeString(log.resolve("_last_checkpoint"), announced);

    assertThat(Repair.ifNeeded(new TestTable(folder).table)).isZero();
    assertThat(tombstones(29)).isEqualTo("28");
  }

  @Test
  void fileThatIsGoneFailsWithTheWayOnAndChangesNothing() throws IOException {
    Files.delete(t.table.localCopy(t.snapshot().files().get(1)));

    assertThatThrownBy(() -> Repair.ifNeeded(t.table))
        .hasMessageContainingAll("silver.t", "part-1-", "delete the table's folder");
    assertThat(t.snapshot().version()).isEqualTo(27);
  }

  @Test
  void damagedFileFailsWithTheWayOn() throws IOException {
    Files.writeString(t.table.localCopy(t.snapshot().files().get(1)), "no Parquet at all");

    assertThatThrownBy(() -> Repair.ifNeeded(t.table))
        .hasMessageContainingAll("Could not read silver.t", "part-1-", "delete the table's folder");
  }

  @Test
  void filesThatAnotherProcessRepairsAndDeletesMeanwhileAreNoFailure() throws SQLException {
    Store store = Stores.open(folder.resolve("lake").toString(), StorageSettings.DEFAULT);
    List<Path> old = t.snapshot().files().stream().map(t.table::localCopy).toList();
    AtomicBoolean first = new AtomicBoolean(true);
    InvocationHandler overtaken =
        (proxy, method, arguments) -> {
          if (method.getName().equals("local") && first.getAndSet(false)) {
            Repair.ifNeeded(t.table);
            for (Path file : old) {
              Files.delete(file);
            }
          }
          try {
            return method.invoke(store, arguments);
          } catch (InvocationTargetException e) {
            throw e.getCause();
          }
        };
    Store slow =
        (Store)
            Proxy.newProxyInstance(
                Store.class.getClassLoader(), new Class<?>[] {Store.class}, overtaken);
    Lake lake = new Lake(slow, folder.resolve("other"), Clock.systemUTC());

    assertThat(Repair.ifNeeded(lake.table(t.table.name()))).isZero();
    assertThat(t.sql(TOTALS)).containsExactly("20101|20100|20100|1|2195975|300");
  }

  @Test
  void damagedCheckpointIsReplacedFromTheLog() throws Exception {
    Files.writeString(log.resolve("00000000000000000025.checkpoint.parquet"), "");

    assertThat(Repair.ifNeeded(t.table)).isEqualTo(3);
    assertThat(tombstones(28)).isEqualTo("28");
  }

  private String tombstones(int version) throws SQLException {
    Path checkpoint = log.resolve("%020d.checkpoint.parquet".formatted(version));
    return t.sql("select count(remove) from '" + checkpoint + "'").get(0);
  }

  /** Those with a page index, or a column order that older readers do not know. */
  private List<DataFile> misleadingFiles() throws IOException {
    Stream.Builder<DataFile> found = Stream.builder();
    for (DataFile file : t.snapshot().files()) {
      try (ParquetFileReader reader = ParquetFiles.open(t.table.localCopy(file))) {
        if (reader.getRowGroups().stream()
            .flatMap(group -> group.getColumns().stream())
            .anyMatch(RepairTest::misleads)) {
          found.add(file);
        }
      }
    }
    return found.build().toList();
  }

  private static boolean misleads(ColumnChunkMetaData chunk) {
    return chunk.getColumnIndexReference() != null
        || chunk.getOffsetIndexReference() != null
        || !chunk.getPrimitiveType().columnOrder().equals(ColumnOrder.typeDefined());
  }
}
