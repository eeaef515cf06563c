package dev.medallion.lake.rows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.lake.Retention;
import dev.medallion.lake.Sweeper;
import dev.medallion.pipeline.LakeSettings;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChangeDataFeedTest {
  private static final LakeSettings FEED =
      new LakeSettings(List.of(), true, null, null, null, Map.of());
  private static final RowSchema STOCK = stock(ColumnType.INT);

  @TempDir Path folder;
  private TestTable t;

  @BeforeEach
  void fill() {
    t = new TestTable(folder);
    t.insert(STOCK, "a", 1);
    t.insert(STOCK, "b", 2);
    t.insert(STOCK, "c", 3);
    t.commit();
    t.use(FEED, List.of("sku"));
  }

  @Test
  void turningItOnAndOffNeedsNoRowsAndNeverLowersTheProtocol() throws IOException {
    assertThat(t.entry())
        .contains(
            "\"minWriterVersion\":4",
            "\"delta.enableChangeDataFeed\":\"true\"",
            "\"medallion.formatVersion\":\"3\"");
    t.use(LakeSettings.DEFAULT, null);
    assertThat(t.entry()).contains("\"minWriterVersion\":4").doesNotContain("enableChangeDataFeed");
  }

  @Test
  void rowsThatShareAKeyAreAnUpdateAndCopiedRowsDoNotShow() throws IOException {
    t.delete(STOCK, "a", 1);
    t.delete(STOCK, "b", 2);
    t.insert(STOCK, "d", 4);
    t.insert(STOCK, "a", 5);
    t.commit();

    assertThat(changes())
        .containsExactlyInAnyOrder(
            "[a, 1, update_preimage]",
            "[a, 5, update_postimage]",
            "[b, 2, delete]",
            "[d, 4, insert]");
  }

  @Test
  void withoutAKeyEachCopyCounts() throws IOException {
    t.use(FEED, null);
    t.replace(
        STOCK,
        new Object[] {"a", 1},
        new Object[] {"a", 1},
        new Object[] {"a", 1},
        new Object[] {"b", 2},
        new Object[] {"c", 9});

    assertThat(changes())
        .containsExactlyInAnyOrder(
            "[a, 1, insert]", "[a, 1, insert]", "[c, 3, delete]", "[c, 9, insert]");
  }

  @Test
  void widerTypeShowsOnlyTheNewRow() throws IOException {
    t.insert(stock(ColumnType.DOUBLE), "d", 0.5);
    t.commit();

    assertThat(changes()).containsExactly("[d, 0.5, insert]");
  }

  /** Spark reads no feed across a change of type, but does across a new column. */
  @Test
  void columnWithNoValueYetIsHiddenFromReadersUntilItHasAType() throws IOException {
    t.insert(STOCK.with(new Column("later", ColumnType.VOID)), "d", 4, null);
    t.commit();
    assertThat(t.entry()).doesNotContain("\\\"name\\\":\\\"later");

    t.insert(STOCK.with(new Column("later", ColumnType.LONG)), "e", 5, 6L);
    t.commit();
    assertThat(t.entry()).contains("\\\"name\\\":\\\"later\\\",\\\"type\\\":\\\"long");
  }

  @Test
  void replayToTheSameRowsChangesNothing() throws IOException {
    t.replace(STOCK, new Object[] {"c", 3}, new Object[] {"b", 2}, new Object[] {"a", 1});

    assertThat(t.entry()).doesNotContain("\"cdc\"", "\"dataChange\":true");
  }

  @Test
  void replayToATypeWithNoCastHasNullInItsPreimages() throws IOException {
    t.replace(stock(ColumnType.array(ColumnType.INT)), new Object[] {"a", List.of(1)});

    assertThat(changes())
        .contains("[a, null, update_preimage]", "[a, [1], update_postimage]")
        .hasSize(4);
  }

  @Test
  void oneChangeInManyRowGroupsShowsAlone() throws IOException {
    for (int i = 0; i < 140_000; i++) {
      t.insert(STOCK, "n" + i, i);
    }
    t.commit();
    t.delete(STOCK, "n70000", 70_000);
    t.commit();

    assertThat(changes()).containsExactly("[n70000, 70000, delete]");
  }

  @Test
  void changeFilesGoWithTheirVersions() throws IOException {
    t.delete(STOCK, "a", 1);
    t.commit();
    t.delete(STOCK, "b", 2);
    t.commit();

    assertThat(new Sweeper(t.table, Retention.DEFAULT).sweep().dataFiles()).isZero();
    new Sweeper(t.table, Retention.of(Duration.ZERO)).sweep();

    assertThat(t.paths()).filteredOn(path -> path.contains("cdc-")).hasSize(1);
    assertThat(changes()).containsExactly("[b, 2, delete]");
  }

  @Test
  void reservedNameIsRefusedWithTheFix() {
    t.insert(STOCK.with(new Column("_Commit_Version", ColumnType.INT)), "d", 1, 1);

    assertThatThrownBy(t::commit)
        .isInstanceOf(ReservedColumn.class)
        .hasMessageContainingAll("silver.t", "\"_commit_version\"", "Rename or drop");
  }

  @Test
  void retentionAndDescriptionsComeAndGoWithTheirKeys() throws IOException {
    t.use(
        new LakeSettings(
            List.of(), false, Duration.ofDays(90), null, "Stock", Map.of("SKU", "Its code")),
        null);
    assertThat(t.entry())
        .contains(
            "\"description\":\"Stock\"",
            "{\\\"comment\\\":\\\"Its code\\\"}",
            "\"delta.logRetentionDuration\":\"interval 90 days\"",
            "\"delta.deletedFileRetentionDuration\":\"interval 90 days\"");

    t.use(LakeSettings.DEFAULT, null);
    assertThat(t.entry()).contains("metaData").doesNotContain("Stock", "Its code", "Retention");
  }

  @Test
  void descriptionOfAMissingColumnGetsOneWarning() {
    t.use(new LakeSettings(List.of(), false, null, null, null, Map.of("skuu", "Its code")), null);
    t.insert(STOCK, "d", 4);
    t.commit();

    assertThat(t.warnings)
        .singleElement()
        .asString()
        .contains("no column \"skuu\"", "Did you mean \"sku\"?");
  }

  /** The rows of the latest version's change files. */
  private List<String> changes() throws IOException {
    List<String> rows = new ArrayList<>();
    for (String path : t.paths()) {
      if (path.contains("cdc-") && t.entry().contains(path)) {
        try (FileRowCursor file =
            new FileRowCursor(
                Path.of(t.table.location(), path),
                ChangeDataFiles.schemaFor(t.snapshot().schema()))) {
          for (Object[] row = file.next(); row != null; row = file.next()) {
            rows.add(Arrays.toString(row));
          }
        }
      }
    }
    return rows;
  }

  private static RowSchema stock(ColumnType amount) {
    return RowSchema.of(new Column("sku", ColumnType.STRING), new Column("n", amount));
  }
}
