package dev.medallion.export;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class TargetLayoutTest {
  private static final Pipeline PIPELINE =
      PipelineFile.parse(
          """
          name: shop
          lake: lake
          bronze: {items: {path: landing}}
          silver:
            current: {from: bronze.items, latest: {key: [ID]}}
            keyless: {from: bronze.items, latest: {key: [sku]}, drop_columns: [sku]}
            past: {from: bronze.items, history: {key: [id]}}
          gold:
            daily: {from: silver.current, window: {column: at, size: 1 day}, group_by: [id], measures: {n: count(*)}}
            total: {from: silver.current, measures: {n: count(*)}}
          """,
          Path.of("pipeline.yaml").toAbsolutePath());
  private static final Column ID = new Column("id", ColumnType.LONG);
  private static final RowSchema SCHEMA =
      RowSchema.of(
          new Column("window_start", ColumnType.TIMESTAMP),
          new Column("window_end", ColumnType.TIMESTAMP),
          ID);

  private static TargetLayout of(String table) {
    return TargetLayout.of(PIPELINE, TableName.parse(table).orElseThrow(), SCHEMA);
  }

  @Test
  void keyIsTheTablesOwnWhereItHasOne() {
    assertThat(of("silver.current").key()).containsExactly("id");
    assertThat(of("gold.daily").key()).containsExactly("window_start", "window_end", "id");
    assertThat(of("bronze.items").key()).isEmpty();
    assertThat(of("gold.total").key()).isEmpty();
    assertThat(of("silver.past").key()).containsExactly("_medallion_row_hash");
    assertThat(of("silver.keyless").key()).containsExactly("_medallion_row_hash");
  }

  @Test
  void storedFormIsReadBack() {
    String stored = "{\"columns\":{\"id\":\"long\"},\"key\":[\"id\"]}";

    assertThat(TargetLayout.fromJson(stored))
        .isEqualTo(new TargetLayout(RowSchema.of(ID), List.of("id")));
    assertThat(TargetLayout.fromJson(stored).toJson()).isEqualTo(stored);
  }

  @Test
  void rowKeepsItsHashThroughANewColumnAndAWiderType() {
    RowSchema later =
        RowSchema.of(new Column("id", ColumnType.DOUBLE), new Column("note", ColumnType.STRING));

    assertThat(Digests.of(later, new Object[] {10.0, null}))
        .isEqualTo(Digests.of(RowSchema.of(ID), new Object[] {10L}))
        .isEqualTo(Digests.of("id=2:10"))
        .isNotEqualTo(Digests.of(later, new Object[] {10.0, ""}));
  }
}
