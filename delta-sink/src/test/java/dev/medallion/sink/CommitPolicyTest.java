package dev.medallion.sink;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommitPolicyTest {
  private static final Pipeline PIPELINE =
      PipelineFile.parse(
          """
          name: p
          bronze: {read: {path: a}, unread: {path: b}}
          silver: {rows: {from: bronze.read}}
          """,
          Path.of("pipeline.yaml").toAbsolutePath());

  @ParameterizedTest
  @CsvSource({
    "bronze.read, 2, 30",
    "bronze.read, 4, 0",
    "bronze.unread, 2, 0",
    "silver.rows, 2, 0"
  })
  void onlyBronzeThatFeedsOthersWaitsInALoadOnFewCores(String table, int cores, int seconds) {
    assertThat(CommitPolicy.delayInLoad(PIPELINE, TableName.parse(table).orElseThrow(), cores))
        .hasSeconds(seconds);
  }
}
