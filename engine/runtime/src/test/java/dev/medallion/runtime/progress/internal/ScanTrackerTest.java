package dev.medallion.runtime.progress.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.progress.ScanEnd;
import dev.medallion.runtime.progress.WholeScans;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class ScanTrackerTest {
  private static final TableName SOURCE = new TableName(Layer.BRONZE, "A");
  private static final TopicPartition RAW = new TopicPartition("raw", 0);
  private static final byte[] KEY = "raw/0".getBytes(UTF_8);

  private final ProgressLog log = new ProgressLog();
  private final ScanTracker tracker =
      new ScanTracker(log, List.of(new Upstream("raw/0", Set.of("bronze.a"), RAW)), () -> {});

  @Test
  void reportOfVersionOneKeepsItsBytes() {
    String stored =
        "02" + "01" + "02" + "1062726f6e7a652e61" + "0e06" + "02" + "0a7261772f30" + "08";
    ScanReport report = ScanReport.ofSource(SOURCE, new ScanEnd(7, 3), RAW, 4);

    assertThat(HexFormat.of().formatHex(report.encode())).isEqualTo(stored);
    assertThat(ScanReport.decode(HexFormat.of().parseHex(stored))).isEqualTo(report);
  }

  @Test
  void readerFarBehindStillReachesTheOldestReportsAndTheNewest() {
    for (int scan = 1; scan <= 1000; scan++) {
      report(scan);
    }

    assertThat(at(35).of(SOURCE).scan()).isEqualTo(3);
    assertThat(at(35).exact()).isFalse();
    assertThat(at(10_000).of(SOURCE).scan()).isEqualTo(1000);
    assertThat(at(10_000).exact()).isTrue();
  }

  @Test
  void damagedAndForeignRecordsArePassedOver() {
    report(1);
    log.accept(KEY, new byte[] {2, 1});
    log.accept("other".getBytes(UTF_8), "junk".getBytes(UTF_8));
    log.accept(null, null);

    assertThat(at(10).of(SOURCE).scan()).isEqualTo(1);
  }

  @Test
  void reportOfALaterReleaseIsRefused() {
    log.accept(KEY, new byte[] {4});

    assertThatThrownBy(() -> at(0))
        .hasMessageContainingAll("progress topic has format version 2", "Upgrade Medallion");
  }

  /** Each scan takes ten offsets. */
  private void report(long scan) {
    log.accept(KEY, ScanReport.ofSource(SOURCE, new ScanEnd(scan, scan), RAW, scan * 10).encode());
  }

  private WholeScans at(long offset) {
    return tracker.at(partition -> offset, writer -> offset);
  }
}
