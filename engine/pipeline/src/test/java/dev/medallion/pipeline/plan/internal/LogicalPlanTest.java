package dev.medallion.pipeline.plan.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.file.PipelineFile;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LogicalPlanTest {
  private static final String PIPELINE =
      """
      name: test
      bronze: {a: {path: a}}
      silver:
        alone: {from: bronze.a, latest: {key: id}}
        of_changing_rows: {from: silver.alone, latest: {key: id}}
        with_feed: {from: bronze.a, latest: {key: id}, changes: true}
        above_feed: {from: bronze.a, latest: {key: id}}
        feed: {from: silver.above_feed, changes: true}
        above_watermark: {from: bronze.a, latest: {key: id}}
      gold:
        days:
          from: silver.above_watermark
          window: {column: t, size: 1 day}
          watermark: {column: t, delay: 1 hour}
          measures: {n: count(*)}
      """;

  @ParameterizedTest
  @CsvSource({
    "alone, true",
    "of_changing_rows, false",
    "with_feed, false",
    "above_feed, false",
    "above_watermark, false"
  })
  void versionsAreNettedOnlyWhereNoResultCanTell(String table, boolean netted) {
    Pipeline pipeline = PipelineFile.parse(PIPELINE, Path.of("pipeline.yaml"));

    LogicalPlan plan =
        new LogicalPlans(pipeline).of((SilverTable) pipeline.named("silver." + table));

    assertThat(plan.netsVersions()).isEqualTo(netted);
  }
}
