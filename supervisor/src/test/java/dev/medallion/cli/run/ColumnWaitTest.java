package dev.medallion.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class ColumnWaitTest {
  private final Pipeline pipeline =
      PipelineFile.parse(
          """
          name: shop
          bronze: {orders: {path: in}}
          gold:
            daily: {from: bronze.orders, group_by: day, measures: {n: count(*)}}
            days: {view: select day from gold.daily}
          """,
          Path.of("pipeline.yaml"));

  @Test
  void onlyAGoldTableThatIsNoViewNamesColumnsBeforeItKnowsTheirTypes() {
    assertThat(awaitingTypes(ColumnType.VOID)).containsExactly("gold.daily");
    assertThat(awaitingTypes(ColumnType.DATE)).isEmpty();
  }

  private List<String> awaitingTypes(ColumnType day) {
    RowSchema schema = RowSchema.of(new Column("day", day), new Column("n", ColumnType.LONG));
    return pipeline.tables().stream()
        .filter(table -> ColumnWait.mayAwaitTypes(table, schema))
        .map(TableDefinition::name)
        .map(Object::toString)
        .toList();
  }
}
