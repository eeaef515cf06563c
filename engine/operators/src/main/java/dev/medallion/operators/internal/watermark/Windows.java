package dev.medallion.operators.internal.watermark;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.plan.internal.Aggregate;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Half-open windows counted from the epoch, in microseconds: with size 7 and slide 5, time 6 is in
 * [0, 7) and [5, 12).
 */
public record Windows(long size, long slide) {
  public static @Nullable Windows of(Aggregate node) {
    GoldTable.Window window = node.window();
    return window == null ? null : new Windows(micros(window.size()), micros(window.slide()));
  }

  public static long micros(Duration duration) {
    return Math.max(TimeUnit.MICROSECONDS.convert(duration), duration.isZero() ? 0 : 1);
  }

  /** How many windows hold this time. */
  public long count(long time) {
    return (size - Math.floorMod(time, slide) - 1) / slide + 1;
  }

  /** The end of the earliest of them. Each next one ends a slide later. */
  public long firstEnd(long time) {
    return time - Math.floorMod(time, slide) - (count(time) - 1) * slide + size;
  }
}
