package dev.medallion.sink;

import static dev.medallion.sink.SinkFixture.BRONZE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.progress.Cut;
import dev.medallion.runtime.progress.ScanEnd;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.progress.internal.ScanReport;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WrittenScansTest {
  @TempDir Path folder;

  @Test
  void scanIsWholeOnceItIsCommittedAndExactUntilALaterRowIs() {
    try (SinkFixture f = new SinkFixture(folder)) {
      TopicPartition partition = f.deployment.topics().partitions(BRONZE).get(0);
      ScanReport report =
          ScanReport.ofSource(BRONZE, new ScanEnd(7, 1), partition, ScanReport.offsetAfter(0));
      Cut cut = new Cut(report.scans(), Map.of(partition, 2L));
      DeltaSink sink = f.start(DeltaSink.Mode.ONCE);
      f.insert(BRONZE, 1, "one");
      f.send(
          List.of(
              new ProducerRecord<>(
                  f.deployment.topics().progress(),
                  ScanReport.nameOf(partition).getBytes(UTF_8),
                  report.encode())));
      Waiting.until(
          "the report",
          Duration.ofSeconds(30),
          () -> sink.latestCut(BRONZE).filter(cut::equals).isPresent());
      assertThat(sink.wholeScans(BRONZE).bySource()).isEmpty();

      sink.flush(List.of(BRONZE));
      assertThat(sink.wholeScans(BRONZE).of(BRONZE)).isEqualTo(new ScanEnd(7, 1));
      assertThat(sink.wholeScans(BRONZE).exact()).isTrue();

      f.insert(BRONZE, 2, "two");
      sink.flush(List.of(BRONZE));
      assertThat(sink.wholeScans(BRONZE)).isEqualTo(new WholeScans(cut.scans().bySource(), false));
      assertThat(sink.latestCut(BRONZE)).contains(cut);
    }
  }
}
