package dev.medallion.silver;

import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.SilverTable.Action;
import dev.medallion.pipeline.SilverTable.Expectation;
import dev.medallion.pipeline.expression.Expression;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.ValueText;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Tries every rule of {@code expect} on a row. */
final class Expectations {
  /**
   * How a row did.
   *
   * @param action the strongest of the rules that it failed; a warning when it failed none
   * @param counters passed or failed, for each rule
   */
  record Result(Action action, List<Expectation> failed, List<Job.Counter> counters) {
    String reason() {
      return failed.stream().map(Expectation::name).collect(Collectors.joining(","));
    }
  }

  private final SilverTable table;
  private final Expression[] checks;
  private final List<Job.Counter> failures;
  private final Result clean;

  Expectations(Job job, List<Expression> checks) {
    this.table = job.table();
    this.checks = checks.toArray(Expression[]::new);
    this.failures = counters(job, Counters.FAILED);
    this.clean = new Result(Action.WARN, List.of(), counters(job, Counters.PASSED));
  }

  Result tryOn(@Nullable Object[] row) {
    Result result = clean;
    for (int i = 0; i < checks.length; i++) {
      if (!checks[i].isTrue(row)) {
        result = failing(result, i);
      }
    }
    return result;
  }

  TableStop stop(Result result, Quarantined row) {
    Expectation rule =
        result.failed().stream()
            .filter(each -> each.action() == Action.FAIL)
            .findFirst()
            .orElseThrow();
    String file = row.sourceFile();
    String where =
        file == null || row.sourceRow() == null
            ? "a row whose lineage was dropped"
            : "row " + row.sourceRow() + " of " + ValueText.printable(file);
    return new TableStop(
        """
        %s: %s is stopped before %s, which fails expectation "%s" (%s). To go on, change the rule \
        or its "else: fail"."""
            .formatted(rule.check().place(), table.name(), where, rule.name(), rule.check()));
  }

  private Result failing(Result before, int index) {
    Expectation rule = table.expect().get(index);
    List<Expectation> failed = new ArrayList<>(before.failed());
    failed.add(rule);
    List<Job.Counter> counters = new ArrayList<>(before.counters());
    counters.set(index, failures.get(index));
    boolean stronger = rule.action().compareTo(before.action()) > 0;
    return new Result(stronger ? rule.action() : before.action(), failed, counters);
  }

  private static List<Job.Counter> counters(Job job, String prefix) {
    return job.table().expect().stream().map(rule -> job.counter(prefix + rule.name())).toList();
  }
}
