package dev.medallion.conformance.tables;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Edit;
import dev.medallion.lake.Lake;
import dev.medallion.lake.NewFile;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.rows.Draft;
import dev.medallion.lake.rows.TableLayout;
import dev.medallion.pipeline.LakeSettings;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.registry.MemoryRegistry;
import dev.medallion.schemas.registry.RowSchemas;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** A table that takes changes as the sink gives them, with no broker. */
final class WrittenTable {
  final List<String> warnings = new ArrayList<>();
  private final RowSchemas schemas = new RowSchemas(new MemoryRegistry());
  private final Path folder;
  private final Map<String, String> properties;
  private LakeSettings settings = LakeSettings.DEFAULT;

  WrittenTable(Path folder, Map<String, String> properties) {
    this.folder = folder;
    this.properties = properties;
  }

  /** Opened anew each time, so that it is read from its checkpoints. */
  DeltaTable table() {
    Store store = Stores.open(folder.resolve("my lake").toString(), StorageSettings.DEFAULT);
    return new Lake(store, folder.resolve("state"), Clock.systemUTC())
        .table(new TableName(Layer.SILVER, "t"));
  }

  /** As a sink that starts with these settings. The table's key is its column "id". */
  void use(LakeSettings settings) {
    this.settings = settings;
    DeltaTable table = table();
    table.snapshot().ifPresent(layout(table)::apply);
  }

  /** As a replay that gives these rows. */
  void replace(RowSchema schema, Collection<Object[]> rows) {
    DeltaTable table = table();
    try (Draft draft = new Draft(table, schema, ZoneOffset.UTC)) {
      rows.forEach(draft::add);
      table.replace(
          schema,
          draft.finish(null).added().stream().map(NewFile::path).toList(),
          table.snapshot().orElseThrow().properties(),
          layout(table)::commit);
    }
  }

  void insert(RowSchema schema, Object... row) {
    commit(Change.INSERT, schema, List.<Object[]>of(row));
  }

  void commit(Change change, RowSchema schema, List<Object[]> rows) {
    commit(schema, Map.of(change, rows));
  }

  void commit(RowSchema schema, Map<Change, List<Object[]>> changes) {
    DeltaTable table = table();
    TableSnapshot before = table.snapshot().orElse(null);
    RowCodec codec = schemas.register("t", schema);
    try (Draft draft =
        new Draft(table, before == null ? schema : before.schema(), ZoneOffset.UTC)) {
      changes.forEach(
          (change, rows) ->
              rows.forEach(
                  row -> draft.accept(codec.encode(Envelope.PLAIN.as(change), row), schemas)));
      Draft.Result files = draft.finish(before);
      layout(table)
          .commit(
              before,
              new Edit(
                  Edit.Kind.STREAM,
                  draft.schema(),
                  before == null ? properties : before.properties(),
                  files.added(),
                  files.removed(),
                  Map.of("topic", before == null ? 0 : before.version()),
                  files.rowsAdded(),
                  files.rowsRemoved()));
    }
  }

  private TableLayout layout(DeltaTable table) {
    return new TableLayout(table, settings, List.of("id"), ZoneOffset.UTC, warnings::add);
  }
}
