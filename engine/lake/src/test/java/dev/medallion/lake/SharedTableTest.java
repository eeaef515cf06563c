package dev.medallion.lake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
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
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What other programs find in a table's log, and what they have put there. */
class SharedTableTest {
  private static final Map<String, String> GROWING = Map.of(TableSnapshot.ONLY_GROWS, "true");
  private static final Column ID = new Column("id", ColumnType.INT);
  private static final Column EMPTY = new Column("later", ColumnType.VOID);
  private static final Column NAME = new Column("name", ColumnType.STRING);

  @TempDir Path folder;
  private Clock clock = Clock.systemUTC();

  @Test
  void emptyColumnOfAGrowingTableIsAddedWhenItGetsItsType() throws IOException {
    define(GROWING, ID, EMPTY, NAME);

    assertThat(fields())
        .extracting(SharedTableTest::shown)
        .containsExactly("id integer", "name string");
    assertThat(latest().schema()).isEqualTo(RowSchema.of(ID, EMPTY, NAME));
    assertThat(latest().properties()).containsEntry(LogState.FORMAT_PROPERTY, "2");

    define(GROWING, ID, new Column("later", ColumnType.DATE), NAME);
    assertThat(fields())
        .extracting(SharedTableTest::shown)
        .containsExactly("id integer", "later date", "name string");
  }

  @Test
  void emptyColumnThatIsAlreadyShownStays() throws IOException {
    define(Map.of(), ID, EMPTY);
    define(GROWING, ID, EMPTY, NAME);

    assertThat(fields())
        .extracting(SharedTableTest::shown)
        .containsExactly("id integer", "later string", "name string");
    assertThat(latest().schema()).isEqualTo(RowSchema.of(ID, EMPTY, NAME));
    assertThat(latest().properties()).containsEntry(LogState.FORMAT_PROPERTY, "1");
  }

  @Test
  void schemaChangeKeepsWhatOthersHaveSet() throws IOException {
    define(Map.of(), ID, EMPTY);
    String notes =
        "{\"comment\":\"é \\\"key\\\"\",\"owner\":{\"team\":\"a\"},\"tags\":[\"x\",\"y\"],\"n\":7}";
    ObjectNode theirs = (ObjectNode) metadata();
    theirs.put("name", "orders").put("description", "All orders");
    theirs.withObject("/format/options").put("a", "b");
    theirs.put(
        "schemaString",
        theirs
            .path("schemaString")
            .asText()
            .replace("\"metadata\":{}", "\"metadata\":" + notes)
            .replace("\"medallion.void\"", "\"comment\":\"Soon\",\"medallion.void\""));
    TableFolder files = open().folder();
    files
        .store()
        .putIfAbsent(
            files.entry(1), LogState.action("metaData", theirs).toString().getBytes(UTF_8));

    define(Map.of(), new Column("id", ColumnType.LONG), new Column("later", ColumnType.DATE), NAME);

    assertThat(fields())
        .extracting(field -> field.get("metadata"))
        .containsExactly(Json.value(notes), Json.value("{\"comment\":\"Soon\"}"), Json.value("{}"));
    for (String kept : List.of("id", "name", "description", "format", "createdTime")) {
      assertThat(metadata().get(kept)).isEqualTo(theirs.get(kept));
    }

    // As a replay can, this leaves the commented column with no value.
    define(GROWING, ID, EMPTY);
    assertThat(fields().at("/1/metadata/comment").asText()).isEqualTo("Soon");
  }

  @Test
  void checkpointsPassTombstonesOnUntilTheyAreOldAndTheirFilesAreGone() throws IOException {
    List<DataFile> replaced = new ArrayList<>();
    DeltaTable table = open();
    for (int version = 0; version <= 50; version++) {
      replaced.addAll(replaceFile(table, Map.of()));
    }
    Files.delete(table.localCopy(replaced.get(0)));
    assertThat(tombstones(50)).containsExactlyElementsOf(keys(replaced));

    clock = Clock.offset(clock, Duration.ofDays(8));
    table = open();
    for (int version = 51; version <= 75; version++) {
      replaced.addAll(replaceFile(table, Map.of()));
    }
    assertThat(tombstones(75)).containsExactlyElementsOf(keys(replaced.subList(1, 75)));
  }

  @Test
  void tombstonesOfADamagedCheckpointAreFoundInTheLog() throws IOException {
    List<DataFile> replaced = new ArrayList<>();
    DeltaTable table = open();
    for (int version = 0; version <= 50; version++) {
      replaced.addAll(replaceFile(table, Map.of()));
      if (version == 25) {
        Files.writeString(folder.resolve("lake").resolve(table.folder().checkpoint(25)), "");
      }
    }

    assertThat(tombstones(50)).containsExactlyElementsOf(keys(replaced));
  }

  @Test
  void standaloneChecksNamesAndAppendOnly() throws IOException {
    assertThatThrownBy(() -> define(Map.of(), new Column("a b", ColumnType.INT)))
        .hasMessageContaining("invalid character");

    Map<String, String> appendOnly = Map.of("delta.appendOnly", "true");
    replaceFile(open(), appendOnly);
    assertThatThrownBy(() -> replaceFile(open(), appendOnly)).hasMessageContaining("appendOnly");
  }

  private DeltaTable open() {
    Store store = Stores.open(folder.resolve("lake").toString(), StorageSettings.DEFAULT);
    return new Lake(store, folder.resolve("state"), clock).table(new TableName(Layer.BRONZE, "t"));
  }

  private TableSnapshot latest() {
    return open().snapshot().orElseThrow();
  }

  private void define(Map<String, String> properties, Column... columns) {
    open().replace(RowSchema.of(columns), List.of(), properties);
  }

  /** Returns the files that went. */
  private static List<DataFile> replaceFile(DeltaTable table, Map<String, String> properties)
      throws IOException {
    TableSnapshot before = table.snapshot().orElse(null);
    List<DataFile> old = before == null ? List.of() : before.files();
    List<NewFile> added = List.of(new NewFile(Files.createFile(table.scratchFile()), 0, "{}"));
    table.commit(
        before,
        new Edit(Edit.Kind.STREAM, RowSchema.of(ID), properties, added, old, Map.of(), 0, 0));
    return old;
  }

  private JsonNode metadata() throws IOException {
    TableLog log = new TableLog(open().folder(), new FileCache(folder, 0, clock));
    log.refresh();
    return log.state().metadata();
  }

  private JsonNode fields() throws IOException {
    return Json.value(metadata().path("schemaString").asText()).path("fields");
  }

  private List<String> tombstones(int version) throws IOException {
    Path checkpoint = folder.resolve("lake").resolve(open().folder().checkpoint(version));
    return Checkpoint.read(checkpoint, "remove"::equals).stream()
        .map(action -> LogState.key(action.get("remove")))
        .toList();
  }

  private static List<String> keys(List<DataFile> files) {
    return files.stream().map(DataFile::key).toList();
  }

  private static String shown(JsonNode field) {
    return field.path("name").asText() + " " + field.path("type").asText();
  }
}
