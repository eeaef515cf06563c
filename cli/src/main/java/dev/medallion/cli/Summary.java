package dev.medallion.cli;

import dev.medallion.cli.run.Run;
import dev.medallion.cli.run.RunResult;
import dev.medallion.lake.Lake;
import dev.medallion.lake.status.PipelineStatus;
import dev.medallion.lake.status.TableStatus;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.TableTest;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.meta.Counters;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** What a finished run tells its user. */
record Summary(
    Pipeline pipeline, Meters meters, Set<TableName> recomputed, RunResult result, Path file) {
  private static final Map<String, String> NOTES = notes();

  static String number(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  static String count(long value, String noun) {
    return number(value) + " " + noun + (value == 1 ? "" : "s");
  }

  /** {@code rows} has each table's size, or nothing when this process does not write the lake. */
  void print(String headline, Map<TableName, Long> rows, PrintWriter out) {
    out.printf(Locale.ROOT, "%s in %.1f s.%n", headline, Run.age().toMillis() / 1000.0);
    if (!rows.isEmpty()) {
      int width = rows.keySet().stream().mapToInt(name -> name.toString().length()).max().orElse(0);
      String layout = "  %-" + width + "s  %12s  %s";
      Set<TableName> held = held();
      out.println();
      out.println(layout.formatted("table", "rows", "in this run"));
      rows.forEach(
          (table, size) ->
              out.println(
                  layout.formatted(table, number(size), note(table, held)).stripTrailing()));
      out.println();
    }
    if (result.filesRefused() + result.filesChanged() > 0) {
      out.printf(
          "Left out: %s refused, %s changed since loading. meta.files has the reasons.%n",
          count(result.filesRefused(), "file"), number(result.filesChanged()));
    }
    if (!result.problems().isEmpty()) {
      out.printf(
          "Not all went well: see the %s above.%n",
          result.problems().size() == 1 ? "error" : "errors");
    }
    if (pipeline.tables().stream()
        .anyMatch(table -> meters.total(table.name(), Counters.QUARANTINED) > 0)) {
      out.println("Quarantined rows are kept, with their reasons, in meta.quarantine.");
    }
    rows.keySet().stream()
        .reduce((first, second) -> rows.getOrDefault(second, 0L) > 0 ? second : first)
        .ifPresent(
            last -> {
              out.println(
                  Terminal.safe(
                      "The Delta tables are in "
                          + String.join(", ", pipeline.lakeFolders())
                          + ". Try:"));
              out.println(
                  Terminal.safe(
                      "  medallion query %s \"select * from %s limit 10\"".formatted(file, last)));
            });
  }

  /** The tables that a test keeps at their last good version. */
  private Set<TableName> held() {
    if (result.problems().isEmpty() || pipeline.tests().stream().noneMatch(TableTest::holds)) {
      return Set.of();
    }
    return PipelineStatus.read(pipeline, Lake.open(pipeline)).tables().stream()
        .filter(table -> table.blockedBy() != null)
        .map(TableStatus::table)
        .filter(table -> !pipeline.testsHolding(table).isEmpty())
        .collect(Collectors.toSet());
  }

  private String note(TableName table, Set<TableName> held) {
    StringJoiner note = new StringJoiner(", ");
    // The counters are net, so an update, which takes one row back and adds another, leaves no
    // trace.
    long in = meters.total(table, Counters.IN);
    if (in < 0) {
      note.add(number(-in) + " taken back");
    } else if (in == 0 && meters.total(table, Meters.ROWS_WRITTEN) > 0) {
      note.add("updated");
    } else if (recomputed.contains(table)) {
      note.add("computed");
    }
    NOTES.forEach(
        (counter, words) -> {
          long total = meters.total(table, counter);
          if (total > 0) {
            note.add(number(total) + " " + words);
          }
        });
    if (held.contains(table)) {
      note.add("held by a test");
    }
    return note.toString();
  }

  private static Map<String, String> notes() {
    Map<String, String> notes = new LinkedHashMap<>();
    notes.put(Counters.IN, "came in");
    notes.put(Counters.RESCUED, "with a rescued value");
    notes.put(Counters.DUPLICATES, "repeated");
    notes.put(Counters.FILTERED, "filtered out");
    notes.put(Counters.DROPPED, "dropped");
    notes.put(Counters.QUARANTINED, "quarantined");
    notes.put(Counters.SUPERSEDED, "superseded");
    notes.put(Counters.HELD, "held back");
    return notes;
  }
}
