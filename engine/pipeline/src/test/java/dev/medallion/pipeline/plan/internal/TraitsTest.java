package dev.medallion.pipeline.plan.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.pipeline.plan.internal.Traits.ScanOrder;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TraitsTest {
  private static final String PIPELINE =
      """
      name: test
      bronze: {a: {path: a}, b: {path: b}}
      silver:
        plain: {from: bronze.a, columns: {n: id + 1}, where: n > 0}
        both: {from: [bronze.a, bronze.b]}
        twice: {from: [bronze.a, bronze.a]}
        first: {from: bronze.a, dedup: [id]}
        recent: {from: bronze.a, dedup: {by: [id], within: 1 day}}
        now: {from: bronze.a, latest: {key: id}, changes: true}
        first_now: {from: bronze.a, dedup: all, latest: {key: id}}
        past: {from: bronze.a, history: {key: id}}
        same_key: {from: silver.now, columns: {n: 1}}
        new_key: {from: silver.now, columns: {ID: 1}}
        no_key: {from: silver.now, drop_columns: [id]}
        renamed: {from: {table: silver.now, rename: {id: other}}}
      gold:
        joined: {from: bronze.a, join: {table: silver.now, match: id}}
        groups: {from: bronze.a, window: {column: t, size: 1 day}, group_by: [g], measures: {n: count(*)}}
        total: {from: silver.now, measures: {n: count(*)}}
        whole: {sql: select 1 from bronze.a}
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          bronze.a           | true  | null                          | ALWAYS
          silver.plain       | true  | null                          | ALWAYS
          silver.both        | true  | null                          | NEVER
          silver.twice       | true  | null                          | ALWAYS
          silver.first       | true  | [id]                          | ALWAYS
          silver.recent      | true  | null                          | ALWAYS
          silver.now         | false | [id]                          | ALWAYS
          silver.now_changes | true  | null                          | NEVER
          silver.first_now   | false | [id]                          | ON_ONE_PARTITION
          silver.past        | false | null                          | NEVER
          silver.same_key    | false | [id]                          | ALWAYS
          silver.new_key     | false | null                          | ALWAYS
          silver.no_key      | false | null                          | ALWAYS
          silver.renamed     | false | null                          | ALWAYS
          gold.joined        | false | null                          | NEVER
          gold.groups        | false | [window_start, window_end, g] | ALWAYS
          gold.total         | false | []                            | NEVER
          gold.whole         | false | null                          | NEVER
          """)
  void traitsFollowFromThePlanAndThoseAbove(
      String table, boolean appendOnly, String key, ScanOrder order) {
    Pipeline pipeline = PipelineFile.parse(PIPELINE, Path.of("pipeline.yaml"));

    Traits traits = new LogicalPlans(pipeline).traits(pipeline.named(table).name());

    assertThat(traits.appendOnly()).isEqualTo(appendOnly);
    assertThat(String.valueOf(traits.uniqueKey())).isEqualTo(key);
    assertThat(traits.order()).isEqualTo(order);
  }
}
