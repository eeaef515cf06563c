package dev.medallion.lake;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.lake.parquet.ParquetFiles;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import io.delta.standalone.Operation;
import io.delta.standalone.OptimisticTransaction;
import io.delta.standalone.actions.Action;
import io.delta.standalone.actions.AddCDCFile;
import io.delta.standalone.actions.AddFile;
import io.delta.standalone.actions.Format;
import io.delta.standalone.actions.Metadata;
import io.delta.standalone.actions.RemoveFile;
import io.delta.standalone.actions.SetTransaction;
import io.delta.standalone.internal.DeltaLogImpl;
import io.delta.standalone.internal.util.SystemClock;
import io.delta.standalone.types.DataType;
import io.delta.standalone.types.StructType;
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
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Has Delta Standalone turn one commit into a log entry. It works on a {@link CondensedLog}, so its
 * cost does not grow with the table. For the same reason it checks little: the names in a new
 * schema, and otherwise that a table with {@code delta.appendOnly} loses no file. It sees neither
 * the table's files nor other writers. It knows only Delta's first protocol, so it is always shown
 * that, and the entry gets the table's real one afterwards.
 */
final class StandaloneCommit {
  static final String ROWS_ADDED = "numOutputRows";
  static final String ROWS_REMOVED = "numDeletedRows";

  /** The writer version that the change data feed needs. */
  static final int FEED_WRITER_VERSION = 4;

  private static final int FIRST_WRITER_VERSION = 2;
  private static final Map<String, String> FILE_TAGS =
      Map.of(LogState.FILE_FORMAT_TAG, ParquetFiles.FORMAT);

  private StandaloneCommit() {}

  /**
   * @param base the state that {@code before} was taken from
   * @param destination gets the finished log entry
   */
  static void commit(
      LogState base,
      @Nullable TableSnapshot before,
      Edit edit,
      PlacedFiles files,
      Instant now,
      Consumer<byte[]> destination)
      throws IOException {
    Map<String, String> properties = new TreeMap<>(edit.properties());
    boolean hasFeed = TableProperties.hasChangeDataFeed(properties);
    // A table stays at the first format for as long as it needs no later one.
    properties.put(
        LogState.FORMAT_PROPERTY,
        hasFeed || !edit.partitionColumns().isEmpty()
            ? "3"
            : base.metadata().path("configuration").path(LogState.FORMAT_PROPERTY).asText("1"));
    int writerVersion =
        Math.max(base.writerVersion(), hasFeed ? FEED_WRITER_VERSION : FIRST_WRITER_VERSION);
    boolean redefines =
        before == null
            || !before.schema().columns().equals(edit.schema().columns())
            || !before.partitionColumns().equals(edit.partitionColumns())
            || !before.properties().equals(properties);
    List<String> head = new ArrayList<>();
    // Standalone refuses to change a column's type, so it is shown no table when the schema
    // changes.
    if (!redefines) {
      head.add(protocol(FIRST_WRITER_VERSION));
      head.add(LogState.action("metaData", base.metadata()).toString());
    }
    CondensedLog.View view =
        new CondensedLog.View(
            head,
            before == null ? -1 : before.version(),
            lines -> destination.accept(entry(lines, writerVersion)));
    OptimisticTransaction transaction =
        new DeltaLogImpl(view, CondensedLog.LOG, CondensedLog.TABLE, new SystemClock())
            .startTransaction();
    if (redefines) {
      transaction.updateMetadata(redefined(base.metadata(), edit, properties, now));
    }
    transaction.commit(
        actions(base, edit, files, now.toEpochMilli()), operation(edit), "Medallion");
  }

  /**
   * Loads Standalone's classes by making two commits in memory: one that creates a table and one
   * that adds to it.
   */
  static void warmUp() {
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
    PlacedFiles files =
        new PlacedFiles(List.of(new DataFile("a.parquet", 1, 1, Instant.EPOCH, "{}")), List.of());
    List<byte[]> entries = new ArrayList<>();
    try {
      commit(state, null, edit, files, Instant.EPOCH, entries::add);
      for (JsonNode action : Json.values(entries.get(0))) {
        state.apply(action);
      }
      commit(state, state.snapshot(0, Instant.EPOCH), edit, files, Instant.EPOCH, entries::add);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static byte[] entry(List<String> lines, int writerVersion) {
    return lines.stream()
        .map(line -> line.startsWith("{\"protocol\"") ? protocol(writerVersion) : withNulls(line))
        .collect(Collectors.joining("\n", "", "\n"))
        .getBytes(UTF_8);
  }

  /**
   * Puts null for each empty partition value. Spark would read that as an empty string, delta-rs
   * needs an entry for each column, and Standalone drops a null from some actions.
   */
  private static String withNulls(String line) {
    if (!line.contains(":\"\"")) {
      return line;
    }
    try {
      JsonNode action = Json.value(line);
      if (action.elements().next().get("partitionValues") instanceof ObjectNode values) {
        Json.texts(values)
            .forEach((column, text) -> values.put(column, text.isEmpty() ? null : text));
      }
      return action.toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String protocol(int writerVersion) {
    return LogState.action(
            "protocol",
            Json.NODES
                .objectNode()
                .put("minReaderVersion", 1)
                .put("minWriterVersion", writerVersion))
        .toString();
  }

  /** Keeps the name, description and options that others have set. */
  private static Metadata redefined(
      JsonNode before, Edit edit, Map<String, String> properties, Instant now) throws IOException {
    DeltaSchema schema = DeltaSchema.after(before, edit);
    Map<String, String> configuration = new TreeMap<>(properties);
    if (!schema.leftOut().isEmpty()) {
      configuration.put(DeltaSchema.LEFT_OUT, schema.leftOut().toString());
      configuration.replace(LogState.FORMAT_PROPERTY, "1", "2");
    }
    return Metadata.builder()
        .id(before.path("id").asText(UUID.randomUUID().toString()))
        .name(before.path("name").textValue())
        .description(
            TableProperties.comment(
                null,
                before.path("description").textValue(),
                Json.texts(before.path("configuration")),
                properties))
        .partitionColumns(edit.partitionColumns())
        .format(new Format("parquet", Json.texts(before.path("format").path("options"))))
        .createdTime(before.path("createdTime").asLong(now.toEpochMilli()))
        .schema((StructType) DataType.fromJson(schema.struct().toString()))
        .configuration(configuration)
        .build();
  }

  @SuppressWarnings(
      "deprecation") // The other way to a RemoveFile is an AddFile made for the purpose.
  private static List<Action> actions(LogState base, Edit edit, PlacedFiles files, long now) {
    boolean changesData = edit.changesRows();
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
              file.partition(),
              Optional.of(file.size()),
              null));
    }
    for (DataFile file : files.added()) {
      // Standalone writes this text as raw JSON, and the protocol wants a string.
      String stats = Json.NODES.textNode(file.stats()).toString();
      actions.add(
          new AddFile(
              PartitionFolder.inLog(file.key()),
              file.partition(),
              file.size(),
              now,
              changesData,
              stats,
              FILE_TAGS));
    }
    for (DataFile file : files.changes()) {
      actions.add(
          new AddCDCFile(PartitionFolder.inLog(file.key()), file.partition(), file.size(), null));
    }
    return actions;
  }

  private static Operation operation(Edit edit) {
    Operation.Name name =
        switch (edit.kind()) {
          case STREAM -> Operation.Name.STREAMING_UPDATE;
          case REPLACE -> Operation.Name.REPLACE_TABLE;
          case COMPACT -> Operation.Name.MANUAL_UPDATE;
          case ALTER -> Operation.Name.SET_TABLE_PROPERTIES;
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
}
