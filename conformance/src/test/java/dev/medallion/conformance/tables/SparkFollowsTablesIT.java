package dev.medallion.conformance.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Product;
import dev.medallion.conformance.reliability.ReleasedArchive;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.rows.Compaction;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a {@code readStream} lives through, as docs/reading.md lists it. */
class SparkFollowsTablesIT {
  private static final Column ID = new Column("id", ColumnType.INT);
  private static final Column EMPTY = new Column("tip", ColumnType.VOID);
  private static final Column TIP = new Column("tip", ColumnType.DOUBLE);
  private static final Column NAME = new Column("name", ColumnType.STRING);

  @TempDir Path folder;
  private Spark spark;
  private Path checkpoint;

  @BeforeEach
  void connect() throws IOException {
    spark = Spark.shared();
    checkpoint = folder.resolve("checkpoint");
  }

  @Test
  void streamGoesOnWhenAnEmptyColumnGetsItsTypeButNotWhenATypeWidens() throws IOException {
    WrittenTable t = new WrittenTable(folder, Map.of(TableSnapshot.ONLY_GROWS, "true"));
    t.insert(RowSchema.of(ID), 1);
    assertThat(spark.follow(t.table(), checkpoint)).isEqualTo("[{\"id\":1}]");

    t.insert(RowSchema.of(ID, EMPTY), 2, null);
    Compaction.all(t.table());
    assertThat(spark.follow(t.table(), checkpoint)).isEqualTo("[{\"id\":2}]");

    t.insert(RowSchema.of(ID, TIP, NAME), 3, 1.5, "a");
    assertThat(spark.follow(t.table(), checkpoint)).contains("DELTA_SCHEMA_CHANGED");
    assertThat(spark.follow(t.table(), checkpoint))
        .isEqualTo("[{\"id\":3,\"tip\":1.5,\"name\":\"a\"}]");

    t.insert(RowSchema.of(new Column("id", ColumnType.LONG)), 4L);
    assertThat(spark.follow(t.table(), checkpoint)).contains("DELTA_SCHEMA_CHANGED");
    assertThat(spark.follow(t.table(), checkpoint)).contains("DELTA_SCHEMA_CHANGED");
  }

  @Test
  void runWithNothingNewRepairsWhatTheReleaseWroteAndAStreamSeesNoRowTwice() throws Exception {
    DeltaTable notes = releasedNotes();
    String withNote = "select count(*) n from " + Spark.name(notes) + " where note is not null";
    assertThat(spark.sql(withNote)).isEqualTo("[{\"n\":0}]");
    assertThat(spark.follow(notes, checkpoint).split("_source_row", -1)).hasSize(101);
    spark.stop(checkpoint);
    Product product = new Product(folder, Map.of());

    Outcome run = product.run("run", "--once");

    assertThat(run.err()).contains("silver.strict is stopped");
    assertThat(spark.sql(withNote)).isEqualTo("[{\"n\":99}]");
    assertThat(spark.follow(notes, checkpoint)).isEqualTo("[]");
    spark.stop(checkpoint);
    assertThat(product.succeed("optimize").out()).doesNotContain("rewritten");
  }

  @Test
  void optimizeRepairsWhatTheReleaseWrote() throws Exception {
    DeltaTable notes = releasedNotes();

    assertThat(new Product(folder, Map.of()).succeed("optimize").out())
        .contains("bronze.notes: files of an earlier release rewritten: 1");
    assertThat(spark.sql("select count(*) n from " + Spark.name(notes) + " where note > ''"))
        .isEqualTo("[{\"n\":99}]");
  }

  /** Of its 100 notes, one is null and one has 300 characters. The exports are cut off. */
  private DeltaTable releasedNotes() throws IOException {
    ReleasedArchive.unpack("formats-1-one-partition.zip", folder);
    Path file = folder.resolve("pipeline.yaml");
    String text = Files.readString(file);
    Files.writeString(file, text.substring(0, text.indexOf("x-database")));
    Pipeline pipeline = PipelineFile.load(file);
    return Lake.open(pipeline).table(pipeline.named("bronze.notes").name());
  }
}
