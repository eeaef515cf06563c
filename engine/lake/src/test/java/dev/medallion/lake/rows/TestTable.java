package dev.medallion.lake.rows;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Edit;
import dev.medallion.lake.Lake;
import dev.medallion.lake.NewFile;
import dev.medallion.lake.TableSnapshot;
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
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A table that takes changes as the sink gives them, and is read back by DuckDB. */
final class TestTable {
  final DeltaTable table;
  private final RowSchemas schemas = new RowSchemas(new MemoryRegistry());
  private final Map<RowSchema, RowCodec> codecs = new HashMap<>();
  final List<String> warnings = new ArrayList<>();
  private Draft draft;
  private TableLayout layout;

  TestTable(Path folder) {
    this(folder, Clock.systemUTC());
  }

  TestTable(Path folder, Clock clock) {
    Store store = Stores.open(folder.resolve("lake").toString(), StorageSettings.DEFAULT);
    table = new Lake(store, folder.resolve("state"), clock).table(new TableName(Layer.SILVER, "t"));
    draft = new Draft(table, RowSchema.of(), ZoneOffset.UTC);
    layout = new TableLayout(table, LakeSettings.DEFAULT, null, ZoneOffset.UTC, warnings::add);
  }

  /** As a sink that starts with these settings. */
  void use(LakeSettings settings, List<String> key) {
    layout = new TableLayout(table, settings, key, ZoneOffset.UTC, warnings::add);
    table.snapshot().ifPresent(layout::apply);
  }

  void partitionBy(String... columns) {
    use(new LakeSettings(List.of(columns), false, null, null, null, Map.of()), null);
  }

  /** As a replay that gives these rows. */
  void replace(RowSchema schema, Object[]... rows) {
    try (Draft all = new Draft(table, schema, ZoneOffset.UTC)) {
      List.of(rows).forEach(all::add);
      table.replace(
          schema,
          all.finish(null).added().stream().map(NewFile::path).toList(),
          snapshot().properties(),
          layout::commit);
    }
    draft.close();
    draft = new Draft(table, schema, ZoneOffset.UTC);
  }

  /** The latest log entry. */
  String entry() throws IOException {
    return Files.readString(
        Path.of(table.location(), "_delta_log", "%020d.json".formatted(snapshot().version())));
  }

  /** Every file and folder below the table's own, but for the log. */
  List<String> paths() throws IOException {
    Path root = Path.of(table.location());
    try (Stream<Path> all = Files.walk(root)) {
      return all.skip(1)
          .map(path -> root.relativize(path).toString())
          .filter(path -> !path.startsWith("_delta_log"))
          .toList();
    }
  }

  byte[] record(Change change, RowSchema schema, Object... row) {
    return codecs
        .computeIfAbsent(schema, unused -> schemas.register("t", schema))
        .encode(Envelope.PLAIN.as(change), row);
  }

  void accept(byte[] record) {
    draft.accept(record, schemas);
  }

  void insert(RowSchema schema, Object... row) {
    accept(record(Change.INSERT, schema, row));
  }

  void delete(RowSchema schema, Object... row) {
    accept(record(Change.DELETE, schema, row));
  }

  Draft.Result commit() {
    TableSnapshot before = table.snapshot().orElse(null);
    Draft.Result files = draft.finish(before);
    layout.commit(
        before,
        new Edit(
            Edit.Kind.STREAM,
            draft.schema(),
            before == null ? Map.of() : before.properties(),
            files.added(),
            files.removed(),
            Map.of(),
            files.rowsAdded(),
            files.rowsRemoved()));
    draft.close();
    draft = new Draft(table, draft.schema(), ZoneOffset.UTC);
    return files;
  }

  void commitIfCrowded() {
    if (draft.isCrowded()) {
      commit();
    }
  }

  TableSnapshot snapshot() {
    return table.snapshot().orElseThrow();
  }

  List<List<Object>> rows() {
    return TableRows.of(table, snapshot()).stream().map(Arrays::asList).toList();
  }

  /** The rows of a query over {@code t}, each as its values joined by a bar. */
  List<String> sql(String query) throws SQLException {
    String files =
        snapshot().files().stream()
            .map(file -> "'" + table.localCopy(file) + "'")
            .collect(Collectors.joining(","));
    try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        ResultSet result =
            duck.createStatement()
                .executeQuery(
                    "with t as (from read_parquet(["
                        + files
                        + "], union_by_name = true)) "
                        + query)) {
      List<String> rows = new ArrayList<>();
      while (result.next()) {
        StringJoiner row = new StringJoiner("|");
        for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
          row.add(result.getString(i));
        }
        rows.add(row.toString());
      }
      return rows;
    }
  }
}
