package dev.medallion.lake;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import io.delta.standalone.Operation;
import io.delta.standalone.OptimisticTransaction;
import io.delta.standalone.actions.Action;
import io.delta.standalone.actions.AddFile;
import io.delta.standalone.actions.Metadata;
import io.delta.standalone.actions.RemoveFile;
import io.delta.standalone.actions.SetTransaction;
import io.delta.standalone.internal.DeltaLogImpl;
import io.delta.standalone.internal.util.SystemClock;
import io.delta.standalone.types.BinaryType;
import io.delta.standalone.types.BooleanType;
import io.delta.standalone.types.DataType;
import io.delta.standalone.types.DateType;
import io.delta.standalone.types.DecimalType;
import io.delta.standalone.types.DoubleType;
import io.delta.standalone.types.FieldMetadata;
import io.delta.standalone.types.IntegerType;
import io.delta.standalone.types.LongType;
import io.delta.standalone.types.StringType;
import io.delta.standalone.types.StructField;
import io.delta.standalone.types.StructType;
import io.delta.standalone.types.TimestampType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Has Delta Standalone check and write one commit. It works on a {@link CondensedLog}, so its cost
 * does not grow with the table.
 */
final class StandaloneCommit {
  static final String ROWS_ADDED = "numOutputRows";
  static final String ROWS_REMOVED = "numDeletedRows";

  private StandaloneCommit() {}

  /**
   * @param base the state that {@code before} was taken from
   * @param added the edit's files, now in the table's folder
   * @param destination gets the finished log entry
   */
  static void commit(
      LogState base,
      @Nullable TableSnapshot before,
      Edit edit,
      List<DataFile> added,
      Instant now,
      Consumer<byte[]> destination) {
    Map<String, String> properties = new TreeMap<>(edit.properties());
    properties.put(LogState.FORMAT_PROPERTY, Integer.toString(LogState.FORMAT.current()));
    boolean redefines =
        before == null
            || !before.schema().columns().equals(edit.schema().columns())
            || !before.properties().equals(properties);
    List<String> head = new ArrayList<>();
    // Standalone refuses to change a column's type, so it is shown no table when the schema
    // changes.
    if (!redefines) {
      head.add(
          LogState.action(
                  "protocol",
                  Json.NODES.objectNode().put("minReaderVersion", 1).put("minWriterVersion", 2))
              .toString());
      head.add(LogState.action("metaData", base.metadata()).toString());
    }
    CondensedLog.View view =
        new CondensedLog.View(head, before == null ? -1 : before.version(), destination);
    OptimisticTransaction transaction =
        new DeltaLogImpl(view, CondensedLog.LOG, CondensedLog.TABLE, new SystemClock())
            .startTransaction();
    if (redefines) {
      transaction.updateMetadata(
          Metadata.builder()
              .id(base.metadata().path("id").asText(UUID.randomUUID().toString()))
              .createdTime(base.metadata().path("createdTime").asLong(now.toEpochMilli()))
              .schema(struct(edit.schema()))
              .configuration(properties)
              .build());
    }
    transaction.commit(
        actions(base, edit, added, now.toEpochMilli()), operation(edit), "Medallion");
  }

  /** Makes two commits that go nowhere: one that creates a table and one that adds to it. */
  static void rehearse() {
    LogState state = new LogState();
    Edit edit =
        new Edit(
            Edit.Kind.STREAM,
            RowSchema.of(Lineage.COLUMNS),
            Map.of(),
            List.of(),
            List.of(),
            Map.of("a", 1L),
            0,
            0);
    List<DataFile> files = List.of(new DataFile("a.parquet", 1, 1, Instant.EPOCH, "{}"));
    List<byte[]> entries = new ArrayList<>();
    commit(state, null, edit, files, Instant.EPOCH, entries::add);
    try {
      for (JsonNode action : Json.values(entries.get(0))) {
        state.apply(action);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    commit(state, state.snapshot(0, Instant.EPOCH), edit, files, Instant.EPOCH, entries::add);
  }

  @SuppressWarnings(
      "deprecation") // The other way to a RemoveFile is an AddFile made for the purpose.
  private static List<Action> actions(LogState base, Edit edit, List<DataFile> added, long now) {
    boolean changesData = edit.kind() != Edit.Kind.COMPACT;
    List<Action> actions = new ArrayList<>();
    edit.offsets()
        .forEach((id, offset) -> actions.add(new SetTransaction(id, offset, Optional.of(now))));
    for (DataFile file : edit.removed()) {
      actions.add(
          new RemoveFile(
              base.path(file),
              Optional.of(now),
              changesData,
              true,
              Map.of(),
              Optional.of(file.size()),
              null));
    }
    for (DataFile file : added) {
      // Standalone writes this text as raw JSON, and the protocol wants a string.
      String stats = Json.NODES.textNode(file.stats()).toString();
      actions.add(new AddFile(file.key(), Map.of(), file.size(), now, changesData, stats, null));
    }
    return actions;
  }

  private static Operation operation(Edit edit) {
    Operation.Name name =
        switch (edit.kind()) {
          case STREAM -> Operation.Name.STREAMING_UPDATE;
          case REPLACE -> Operation.Name.REPLACE_TABLE;
          case COMPACT -> Operation.Name.MANUAL_UPDATE;
        };
    return new Operation(
        name,
        Map.of(),
        Map.of(
            ROWS_ADDED,
            Long.toString(edit.rowsAdded()),
            ROWS_REMOVED,
            Long.toString(edit.rowsRemoved())));
  }

  private static StructType struct(RowSchema schema) {
    return new StructType(
        schema.columns().stream().map(StandaloneCommit::field).toArray(StructField[]::new));
  }

  private static StructField field(Column column) {
    ColumnType type = column.type();
    FieldMetadata.Builder metadata = FieldMetadata.builder();
    if (type.equals(ColumnType.VOID)) {
      metadata.putBoolean(LogState.VOID_MARK, true);
    }
    DataType delta =
        switch (type.kind()) {
          case BOOLEAN -> new BooleanType();
          case INT -> new IntegerType();
          case LONG -> new LongType();
          case DOUBLE -> new DoubleType();
          case DECIMAL -> new DecimalType(type.precision(), type.scale());
          case STRING, VOID -> new StringType();
          case DATE -> new DateType();
          case TIMESTAMP -> new TimestampType();
          case BINARY -> new BinaryType();
        };
    return new StructField(column.name(), delta, true, metadata.build());
  }
}
