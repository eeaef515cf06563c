package dev.medallion.runtime.progress.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.schemas.wire.CorruptRecordException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The progress topic in memory: each writer's last report, and who follows it. Thread-safe. */
public final class ProgressLog {
  private final Map<String, byte[]> latest = new HashMap<>();
  private final Map<String, List<Consumer<byte[]>>> listeners = new HashMap<>();

  /** Takes the topic's next record. Only those who follow its writer decode it. */
  public synchronized void accept(byte @Nullable [] key, byte @Nullable [] value) {
    if (key != null && value != null) {
      String writer = new String(key, UTF_8);
      latest.put(writer, value);
      // A listener may unsubscribe as it hears.
      List.copyOf(listeners.getOrDefault(writer, List.of())).forEach(each -> each.accept(value));
    }
  }

  /** A writer's last report. */
  synchronized ScanReport latest(String writer) {
    byte[] last = latest.get(writer);
    try {
      return last == null ? ScanReport.NONE : ScanReport.decode(last);
    } catch (CorruptRecordException replacedByTheNext) {
      return ScanReport.NONE;
    }
  }

  /** The listener hears the writer's last report at once, and then each new one. */
  synchronized void subscribe(String writer, Consumer<byte[]> listener) {
    listeners.computeIfAbsent(writer, unused -> new ArrayList<>()).add(listener);
    byte[] last = latest.get(writer);
    if (last != null) {
      listener.accept(last);
    }
  }

  synchronized void unsubscribe(String writer, Consumer<byte[]> listener) {
    listeners.getOrDefault(writer, new ArrayList<>()).remove(listener);
  }
}
