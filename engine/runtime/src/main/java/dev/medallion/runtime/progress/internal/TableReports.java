package dev.medallion.runtime.progress.internal;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.progress.ScanEnd;
import dev.medallion.runtime.progress.WholeScans;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;

/** The reports that one table has got and has made, for deciding when it may sleep. Thread-safe. */
public final class TableReports {
  private final ProgressLog log;
  private final boolean readsSource;
  private final Set<String> sources;
  private final List<Upstream> inputs;
  private final List<Upstream> outputs;

  public TableReports(ProgressLog log, Topics topics, TableDefinition table) {
    this.log = log;
    this.readsSource = table instanceof BronzeTable;
    this.sources = topics.sources(table.name());
    this.outputs = Upstream.of(topics, table.name());
    this.inputs =
        readsSource
            ? topics.inputs(table).stream()
                .map(raw -> new Upstream(ScanReport.nameOf(raw), sources, raw))
                .toList()
            : table.inputs().stream().flatMap(each -> Upstream.of(topics, each).stream()).toList();
  }

  /** A text that changes whenever the table gets a report that it must pass on. */
  public String received() {
    StringJoiner text = new StringJoiner("\n");
    for (Upstream input : inputs) {
      ScanReport report = log.latest(input.writer());
      TreeMap<String, ScanEnd> ends = new TreeMap<>(report.scans().bySource());
      if (readsSource && input.partition() != null) {
        TopicPartition raw = input.partition();
        ends.replaceAll((source, end) -> asFarAsAwaited(end, source, raw));
      }
      text.add(
          "%s %s %s %s"
              .formatted(
                  input.writer(), ends, report.scans().exact(), new TreeMap<>(report.offsets())));
    }
    return text.toString();
  }

  /** Whether the table's tasks, in whichever process, have reported all the scans of its inputs. */
  public boolean arePassedOn() {
    WholeScans got = lastReported(inputs);
    WholeScans made = lastReported(outputs);
    return sources.stream().allMatch(source -> made.of(source).compareTo(got.of(source)) >= 0);
  }

  /** Runs the listener now, and after each report to the table, until the result is closed. */
  public ScanTracker follow(Runnable listener) {
    return new ScanTracker(log, inputs, listener);
  }

  /**
   * Every run begins with a scan of each source. One that found no rows is no more news than a
   * source's silence is, so its number counts only if it was announced: then a test waits for it.
   */
  private ScanEnd asFarAsAwaited(ScanEnd end, String source, TopicPartition raw) {
    long announced = log.latest(SourceScans.startKey(raw)).scans().of(source).scan();
    return new ScanEnd(Math.min(end.scan(), announced), end.arrivals());
  }

  private WholeScans lastReported(List<Upstream> writers) {
    try (ScanTracker tracker = new ScanTracker(log, writers, () -> {})) {
      return tracker.at(partition -> Long.MAX_VALUE, writer -> 0);
    }
  }
}
