package dev.medallion.cli.run;

import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** When each stage finished, counted from the start of the process. Stages overlap. */
final class Timings {
  private final Map<String, Duration> finished = new LinkedHashMap<>();

  static Duration sinceStart() {
    return Duration.ofMillis(ManagementFactory.getRuntimeMXBean().getUptime());
  }

  static String seconds(Duration time) {
    return String.format(Locale.ROOT, "%.1f s", time.toMillis() / 1000.0);
  }

  synchronized void finished(String stage) {
    finished.remove(stage);
    finished.put(stage, sinceStart());
  }

  @Override
  public synchronized String toString() {
    StringJoiner text = new StringJoiner(", ");
    finished.forEach((stage, time) -> text.add(stage + " " + seconds(time)));
    return text.toString();
  }
}
