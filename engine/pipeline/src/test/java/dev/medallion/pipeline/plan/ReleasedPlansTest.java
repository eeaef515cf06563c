package dev.medallion.pipeline.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A program that evaluates rows through the released plan classes gets what it always did. */
@SuppressWarnings("deprecation")
class ReleasedPlansTest {
  private static final Pipeline PIPELINE =
      PipelineFile.parse(
          """
          name: test
          bronze: {a: {path: a}, b: {path: b}}
          silver:
            s:
              from: [{table: bronze.a, columns: {k: id + 1}}, bronze.b]
              dedup: [id]
              columns: {m: k * 2}
              where: m > 4
              expect: {small: m < 5}
              latest: {key: id, order_by: m + 1}
          gold:
            g:
              from: bronze.a
              join: {table: silver.s, match: id}
              where: m > 4
              group_by: [id]
              measures: {total: sum(m), twice: total * 2}
          """,
          Path.of("pipeline.yaml"));
  private static final RowSchema IDS = RowSchema.of(new Column("id", ColumnType.LONG));

  @Test
  void silverPlanGivesEachStepOfABranch() {
    SilverPlan plan =
        SilverPlan.compile(
            (SilverTable) PIPELINE.named("silver.s"), input -> new Shape(IDS, false), PIPELINE);
    SilverPlan.Branch branch = plan.branches().get(0);
    Object[] row = new Object[branch.slots()];
    row[0] = 2L;

    Stream.of(branch.conform(), branch.derive(), branch.order())
        .forEach(
            step ->
                assertThat(step)
                    .singleElement()
                    .satisfies(each -> row[each.slot()] = each.expression().evaluate(row)));

    assertThat(plan.output().schema().names()).containsExactly("id", "k", "m");
    assertThat(branch.united().stream().map(field -> row[field.slot()])).containsExactly(2L, 3L);
    assertThat(branch.output().stream().map(field -> row[field.slot()]))
        .containsExactly(2L, 3L, 6L);
    assertThat(branch.compared()).extracting(SilverPlan.Field::name).containsExactly("id");
    assertThat(branch.where().isTrue(row)).isTrue();
    assertThat(branch.checks().get(0).isTrue(row)).isFalse();
    assertThat(row[branch.versioning().order().slot()]).isEqualTo(7L);
    assertThat(plan.branches().get(1).conform()).isEmpty();
    assertThat(PIPELINE.isAppendOnly(PIPELINE.named("silver.s").name())).isFalse();
  }

  @Test
  void goldPlanGivesTheJoinedRowAndTheGroupsRow() {
    RowSchema joined =
        IDS.with(new Column("k", ColumnType.LONG)).with(new Column("m", ColumnType.LONG));
    GoldPlan plan =
        new GoldPlan(
            (GoldTable) PIPELINE.named("gold.g"),
            List.of(new Shape(IDS, false), new Shape(joined, false)),
            PIPELINE);
    Object[] row = new Object[plan.width()];
    row[plan.slots(0, IDS)[0]] = 2L;
    row[plan.slots(1, joined)[2]] = 6L;
    Object[] group = new Object[plan.groupWidth()];

    group[0] = plan.groupBy().get(0).evaluate(row);
    plan.aggregates().forEach(each -> group[each.slot()] = each.call().argument().evaluate(row));
    plan.formulas().forEach(each -> group[each.slot()] = each.expression().evaluate(group));

    assertThat(plan.slots(1, joined)).startsWith(-1, -1);
    assertThat(row[plan.match(1).get(0).index()]).isEqualTo(2L);
    assertThat(plan.keeps(row) && plan.whereReadsJoined()).isTrue();
    assertThat(plan.columns().stream().map(column -> group[column.slot()]))
        .containsExactly(2L, 6L, 12L);
  }
}
