package dev.medallion.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.schemas.wire.Envelope;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TableHostTest {
  @TempDir Path folder;
  private String forbidden = "stop";

  private PipelineDriver driver(boolean simulated, String... words) {
    Pipeline pipeline = CountingStep.pipeline("words", folder);
    PipelineDriver.Planner planner =
        (table, all, topics) ->
            table instanceof GoldTable ? CountingStep.plan(table, forbidden) : null;
    PipelineDriver driver =
        simulated
            ? PipelineDriver.simulated(pipeline, folder, 7, planner)
            : PipelineDriver.onTopologies(pipeline, folder, planner);
    for (String word : words) {
      driver.feed("bronze.words", CountingStep.WORDS, Envelope.PLAIN, word);
    }
    return driver;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stoppedTableKeepsEarlierRowsAndResumesWithTheHeldOnes(boolean simulated) {
    try (PipelineDriver driver = driver(simulated, "a", "b", "stop", "c")) {
      driver.run();
      assertThat(driver.rows("gold.total")).containsExactly(Map.of("n", 2L));
      assertThat(driver.stopReason("gold.total")).contains("met stop");
      assertThat(driver.counts("gold.total")).isEqualTo(Map.of("held", 2L));

      forbidden = "nothing";
      driver.restart();
      driver.feed("bronze.words", CountingStep.WORDS, Envelope.PLAIN, "d");
      driver.run();
      assertThat(driver.rows("gold.total")).containsExactly(Map.of("n", 5L));
      assertThat(driver.counts("gold.total")).isEmpty();
    }
  }

  @Test
  void foreignRecordIsQuarantinedWithItsBytes() {
    try (PipelineDriver driver = driver(false, "a")) {
      driver.feedTopic("words.bronze.words", 0, "junk".getBytes(UTF_8));
      driver.run();
      assertThat(driver.rows("gold.total")).containsExactly(Map.of("n", 1L));
      assertThat(driver.rows("meta.quarantine"))
          .singleElement()
          .satisfies(
              row ->
                  assertThat(row)
                      .containsEntry("reason", "corrupt_record")
                      .containsEntry("row_data", "{\"base64\":\"anVuaw==\"}"));
    }
  }
}
