package dev.medallion.lake;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeltaTableTest {
  private static final TableName NAME = new TableName(Layer.GOLD, "totals");
  private static final RowSchema IDS = RowSchema.of(new Column("id", ColumnType.INT));

  @TempDir Path folder;

  private DeltaTable open() {
    Store store = Stores.open(folder.resolve("my lake 100%").toString(), StorageSettings.DEFAULT);
    return new Lake(store, folder.resolve("state"), Clock.systemUTC()).table(NAME);
  }

  private static Edit offset(RowSchema schema, long offset) {
    return new Edit(
        Edit.Kind.STREAM, schema, Map.of(), List.of(), List.of(), Map.of("topic", offset), 3, 1);
  }

  @Test
  void schemaChangesAfterACheckpointAndEarlierVersionsKeepTheirs() {
    DeltaTable table = open();
    TableSnapshot last = null;
    for (int i = 0; i < 30; i++) {
      last = table.commit(last, offset(IDS, i));
    }
    RowSchema wider =
        RowSchema.of(new Column("id", ColumnType.DOUBLE), new Column("later", ColumnType.VOID));
    table.commit(last, offset(wider, 30));
    DeltaTable fresh = open();
    fresh.commit(fresh.snapshot().orElseThrow(), offset(wider, 31));

    assertThat(fresh.snapshot().orElseThrow().schema()).isEqualTo(wider);
    assertThat(fresh.snapshotAt(25).schema()).isEqualTo(IDS);
    assertThat(fresh.snapshotAt(25).offsets()).containsEntry("topic", 25L);
    assertThat(fresh.history(2)).extracting(Commit::version).containsExactly(31L, 30L);
    assertThat(fresh.history(1).get(0).rowsAdded()).isEqualTo(3);
    assertThat(folder.resolve("my lake 100%/gold/totals/_delta_log/_last_checkpoint"))
        .content()
        .contains("\"version\":25");
  }

  @Test
  void writerContinuesFromAParquetCheckpointAlone() throws IOException {
    DeltaTable table = open();
    for (int i = 0; i < 27; i++) {
      table.commit(table.snapshot().orElse(null), offset(IDS, i));
    }
    table.folder().store().delete(table.folder().compacted(25));
    table.folder().store().delete(table.folder().entry(0));
    DeltaTable fresh = open();

    assertThat(fresh.commit(fresh.snapshot().orElseThrow(), offset(IDS, 99)).version())
        .isEqualTo(27);
  }

  @Test
  void secondWriterOfAVersionLoses() {
    TableSnapshot first = open().commit(null, offset(IDS, 1));
    open().commit(first, offset(IDS, 2));

    assertThatThrownBy(() -> open().commit(first, offset(IDS, 3)))
        .isInstanceOf(CommitConflict.class);
    assertThat(open().snapshot().orElseThrow().offsets()).containsEntry("topic", 2L);
  }

  @Test
  void newerFormatIsRefused() throws IOException {
    open().replace(IDS, List.of(), Map.of());
    Path entry =
        folder.resolve("my lake 100%/gold/totals/_delta_log/" + TableFolder.padded(0) + ".json");
    Files.writeString(
        entry, Files.readString(entry).replace("formatVersion\":\"1", "formatVersion\":\"4"));

    assertThatThrownBy(() -> open().snapshot()).hasMessageContaining("format version 4");
  }
}
