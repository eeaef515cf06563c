package dev.medallion.cli.run.internal.places;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.HistoryPurge;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableRemoval;
import dev.medallion.lake.internal.TablePlaces;
import dev.medallion.lake.query.Database;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.storage.Folders;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RelocationTest {
  private static final String PLAIN = "bronze: {t: {path: in}}";
  private static final String MOVED = "bronze: {t: {path: in, location: there}}";

  @TempDir Path folder;
  private final List<String> told = new ArrayList<>();
  private JsonNode stored = MissingNode.getInstance();
  private Pipeline pipeline;

  @BeforeEach
  void writeTwoVersions() {
    start(PLAIN);
    write("bronze.t", 1);
    write("bronze.t", 2);
  }

  private Relocation relocation(String yaml) {
    pipeline = PipelineFile.parse("name: p\n" + yaml, folder.resolve("pipeline.yaml"));
    return new Relocation(
        pipeline,
        "id",
        TablePlaces.of(stored, pipeline),
        places -> stored = places.toJson(pipeline),
        (level, message) -> told.add(message));
  }

  /** Gives the old copies. */
  private List<String> start(String yaml) {
    return relocation(yaml).run().keySet().stream()
        .map(copy -> copy.replace(folder + "/", ""))
        .toList();
  }

  private DeltaTable table(String name) {
    return Lake.open(pipeline).table(TableName.parse(name).orElseThrow());
  }

  private void write(String table, int rows) {
    write(table, rows, "id");
  }

  private void write(String table, int rows, String pipelineId) {
    try (Database database = Database.open(pipeline.timezone())) {
      Path file = database.scratchFile("rows.parquet");
      RowSchema schema = database.writeParquet("from range(" + rows + ")", file);
      table(table)
          .replace(
              schema, List.of(file), Map.of(Lake.PIPELINE_NAME, "p", Lake.PIPELINE_ID, pipelineId));
    }
  }

  private long rows(String table) {
    return table(table).snapshot().orElseThrow().rows();
  }

  @Test
  void aNewLocationGetsAllVersionsAndTheOldCopyIsNamedUntilItIsGone() throws IOException {
    var committed = table("bronze.t").snapshot().orElseThrow().committed();

    assertThat(start(MOVED)).containsExactly("lake/bronze/t");

    assertThat(table("bronze.t").snapshot().orElseThrow().committed()).isEqualTo(committed);
    assertThat(table("bronze.t").localCopy(table("bronze.t").snapshotAt(0).files().get(0)))
        .startsWith(folder.resolve("there"));
    assertThat(start(MOVED)).containsExactly("lake/bronze/t");
    assertThat(OldCopies.noted(pipeline).warning().orElseThrow())
        .endsWith("lake/bronze/t. To remove them: medallion drop pipeline.yaml --old-copies --yes");
    Folders.delete(folder.resolve("lake/bronze/t"));
    assertThat(start(MOVED)).isEmpty();
  }

  @Test
  void aNewLakeGetsTheMetaTablesToo() {
    write("meta.files", 3);

    assertThat(start("lake: {bronze: raw}\n" + PLAIN))
        .containsExactly("lake/bronze/t", "lake/meta/files");
    assertThat(List.of(rows("bronze.t"), rows("meta.files"))).containsExactly(2L, 3L);
    assertThat(folder.resolve("raw/_meta/files/_delta_log")).exists();
  }

  @Test
  void aTableOfAnEarlierReleaseIsFoundInItsUsualPlace() {
    stored = MissingNode.getInstance();

    assertThat(start(MOVED)).containsExactly("lake/bronze/t");
    assertThat(rows("bronze.t")).isEqualTo(2);
  }

  @Test
  void aCopyThatWasKilledGoesOn() throws IOException {
    JsonNode before = stored;
    start(MOVED);
    stored = before;
    Files.move(
        folder.resolve("there/_delta_log/00000000000000000001.json"),
        folder.resolve("there/_delta_log/.00000000-0000-0000-0000-000000000000.tmp"));

    start(MOVED);

    assertThat(rows("bronze.t")).isEqualTo(2);
  }

  @Test
  void aCopyThatWasKilledGoesOnThoughItsLogCannotBeReadYet() throws IOException {
    HistoryPurge.purge(table("bronze.t"));
    JsonNode before = stored;
    start(MOVED);
    stored = before;
    Files.delete(folder.resolve("there/_delta_log/00000000000000000002.json"));

    start(MOVED);

    assertThat(rows("bronze.t")).isEqualTo(2);
  }

  @Test
  void aHiddenFileInTheNewFolderStaysAndDoesNotStopTheCopy() throws IOException {
    Path kept = Files.createFile(Files.createDirectory(folder.resolve("there")).resolve(".keep"));

    start(MOVED);

    assertThat(rows("bronze.t")).isEqualTo(2);
    assertThat(kept).exists();
  }

  @Test
  void aFolderThatHasAHistoryOfItsOwnIsKeptAndNothingIsSaidOfACopy() {
    relocation(MOVED);
    write("bronze.t", 7);

    assertThat(start(MOVED)).containsExactly("lake/bronze/t");
    assertThat(rows("bronze.t")).isEqualTo(7);
    assertThat(told).isEmpty();
  }

  @Test
  void anOldFolderThatAnotherEnvironmentNowUsesIsNoOldCopy() throws IOException {
    start(MOVED);
    Folders.delete(folder.resolve("lake/bronze/t"));
    relocation(PLAIN);
    write("bronze.t", 7, "of another cluster");

    relocation("bronze: {other: {path: in}}").drop(List.of("bronze.t"));

    assertThat(folder.resolve("there")).doesNotExist();
    assertThat(rows("bronze.t")).isEqualTo(7);
  }

  @Test
  void droppingATableSparesTheOneThatHasTakenItsFolder() throws IOException {
    start(MOVED);
    Folders.delete(folder.resolve("there"));
    String other = MOVED.replace("{t:", "{u:");
    start(other);
    write("bronze.u", 7);

    relocation(other).drop(List.of("bronze.t"));

    assertThat(rows("bronze.u")).isEqualTo(7);
  }

  @Test
  void droppingARenamedTableRemovesTheOldCopiesOfItsFormerName() {
    start(MOVED);
    start(MOVED.replace("{t: {", "{u: {was: t, "));

    relocation("bronze: {other: {path: in}}").drop(List.of("bronze.u"));

    assertThat(folder.resolve("lake/bronze/t")).doesNotExist();
  }

  @Test
  void goingBackBringsTheOldCopyUpToDate() {
    start(MOVED);
    write("bronze.t", 5);

    assertThat(start(PLAIN)).containsExactly("there");
    assertThat(rows("bronze.t")).isEqualTo(5);
  }

  @Test
  void aFolderThatWasMovedByHandOrIsOnlyLinkedLeavesNoCopy() throws IOException {
    Files.move(folder.resolve("lake/bronze/t"), folder.resolve("there"));
    assertThat(start(MOVED)).isEmpty();

    Files.createSymbolicLink(folder.resolve("link"), folder.resolve("there"));
    assertThat(start(MOVED.replace("there", "link"))).isEmpty();
    assertThat(rows("bronze.t")).isEqualTo(2);
    assertThat(told).isEmpty();
  }

  @Test
  void anOldPlaceThatCannotBeReadIsReportedAndStaysAnOldCopy() {
    TableName table = pipeline.named("bronze.t").name();
    stored =
        new TablePlaces(pipeline, Map.of(table, "unknown://bucket/t"), Map.of()).toJson(pipeline);

    assertThat(start(MOVED)).containsExactly("unknown://bucket/t");
    assertThat(told).singleElement().asString().contains("cannot be read. It is rebuilt in");
    assertThat(start(MOVED)).containsExactly("unknown://bucket/t");
  }

  @Test
  void aProjectThatIsCopiedWholeLeavesTheOriginalsTablesAlone(@TempDir Path other) {
    folder = other;

    assertThat(start(PLAIN)).isEmpty();
    assertThat(told).isEmpty();
  }

  @Test
  void aCopyOfAProjectDoesNotOwnTheTablesOutsideItButAMovedOneDoes(@TempDir Path outside)
      throws IOException {
    Path original = Files.createDirectory(outside.resolve("original"));
    folder = original;
    stored = MissingNode.getInstance();
    start("lake: ../shared\n" + PLAIN);
    write("bronze.t", 3);
    JsonNode before = stored;

    folder = outside.resolve("copy");
    assertThat(start(PLAIN)).isEmpty();
    assertThat(table("bronze.t").snapshot()).isEmpty();

    stored = before;
    Folders.delete(original);
    folder = outside.resolve("moved");
    assertThat(start(PLAIN)).containsExactly(outside + "/shared/bronze/t");
    assertThat(rows("bronze.t")).isEqualTo(3);
  }

  @Test
  void resettingACopyOfAProjectSparesALocationOfTheOriginal(@TempDir Path copy) throws IOException {
    Path far = copy.resolve("far");
    start(MOVED.replace("there", far.toString()));
    Files.move(folder.resolve("lake"), Files.createDirectory(copy.resolve("p")).resolve("lake"));

    folder = copy.resolve("p");
    relocation(MOVED);
    new TableRemoval(pipeline).removeAll();

    assertThat(far.resolve("_delta_log")).exists();
  }

  @Test
  void aRenamedTableIsMovedOrKeepsItsFolder() {
    assertThat(start("bronze: {u: {path: in, was: t}}")).isEmpty();
    assertThat(folder.resolve("lake/bronze/t")).doesNotExist();

    String staying = "bronze: {v: {path: in, was: u, location: lake/bronze/u}}";
    assertThat(start(staying)).isEmpty();
    assertThat(start(staying.replace("was: u, ", ""))).isEmpty();
    assertThat(rows("bronze.v")).isEqualTo(2);
    assertThat(new TableRemoval(pipeline).leftBehind()).isEmpty();
  }

  @Test
  void aFolderThatHoldsAnythingElseIsRefused() throws IOException {
    Files.writeString(Files.createDirectory(folder.resolve("there")).resolve("mine.parquet"), "x");

    assertThatThrownBy(() -> start(MOVED))
        .hasMessageEndingWith(
            "there, which holds other files, such as mine.parquet. Choose an empty folder.");
    assertThatThrownBy(() -> start("bronze: {u: {path: in, location: lake/bronze/t}}"))
        .hasMessageContaining("still holds files of bronze.t. Choose another folder.");
    assertThatThrownBy(() -> start(MOVED.replace("there", "lake/bronze/t/v2")))
        .hasMessageContaining("still holds files of bronze.t. Choose another folder.");
  }

  @Test
  void soIsOneWithAHiddenFileThatASweepWouldDelete() throws IOException {
    Files.createFile(Files.createDirectory(folder.resolve("there")).resolve("_mine.parquet"));

    assertThatThrownBy(() -> start(MOVED)).hasMessageContaining("such as _mine.parquet.");
  }

  @Test
  void aTableWithALocationIsStillFoundOnceTheFileHasLostIt() {
    start(MOVED);
    String without = "bronze: {other: {path: in}}";
    start(without);
    assertThat(new TableRemoval(pipeline).leftBehind()).hasToString("[bronze.t]");

    relocation(without).drop(List.of("bronze.t"));

    assertThat(start(without)).isEmpty();
    assertThat(folder.resolve("there")).doesNotExist();
    assertThat(folder.resolve("lake/bronze/t")).doesNotExist();
  }

  @Test
  void resetClearsEveryLayerAndLocation() {
    start(
        """
        lake: {bronze: raw, silver: clean}
        bronze: {t: {path: in}}
        silver: {s: {from: bronze.t}, far: {from: bronze.t, location: far}}
        """);
    List.of("silver.s", "silver.far", "meta.files").forEach(table -> write(table, 1));
    OldCopies copies = OldCopies.noted(pipeline);

    assertThat(new TableRemoval(pipeline).removeAll()).hasSize(4);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("lake", ".medallion");
    assertThat(copies.remaining()).containsExactly(folder + "/lake/bronze/t");
  }
}
