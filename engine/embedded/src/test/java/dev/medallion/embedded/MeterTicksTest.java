package dev.medallion.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import com.yammer.metrics.core.Meter;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.server.metrics.KafkaYammerMetrics;
import org.junit.jupiter.api.Test;

class MeterTicksTest {
  @Test
  void meterCountsWithoutAThread() {
    MeterTicks.stop();

    Meter meter =
        KafkaYammerMetrics.defaultRegistry().newMeter(getClass(), "test", "rows", TimeUnit.SECONDS);
    meter.mark(3);

    assertThat(meter.count()).isEqualTo(3);
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().contains("meter-tick"));
  }

  @Test
  void kafkaThatHasChangedIsLeftAlone() {
    Supplier<Object> methodIsGone =
        () -> {
          throw new NoSuchMethodError("defaultRegistry");
        };

    assertThat(MeterTicks.stop(methodIsGone)).isFalse();
    assertThat(MeterTicks.stop(() -> "another kind of pool")).isFalse();
  }
}
