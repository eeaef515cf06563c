package dev.medallion.operators.internal.core;

import dev.medallion.operators.internal.binding.BoundPlans;
import dev.medallion.operators.internal.binding.StoredTypes;
import dev.medallion.operators.internal.output.TableSchema;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.internal.Aggregate;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.pipeline.plan.internal.LogicalPlan;
import dev.medallion.pipeline.plan.internal.Relation;
import dev.medallion.pipeline.plan.internal.Scan;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.RowCodec;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;

/**
 * Checks the plan against each schema that an input turns out to have, before anything is done with
 * the first record of it. This is where a table stops for a definition that does not fit its data.
 */
public final class Admission {
  private record Admitted(int branch, int position, int schemaId) {}

  private final LogicalPlan plan;
  private final StepContext context;
  private final BoundPlans plans;
  private final TableSchema table;
  private final Collection<OperatorFactory> factories;
  private final Set<Admitted> admitted = new HashSet<>();
  private Admitted last = new Admitted(-1, -1, -1);

  Admission(
      LogicalPlan plan,
      StepContext context,
      BoundPlans plans,
      TableSchema table,
      Collection<OperatorFactory> factories) {
    this.plan = plan;
    this.context = context;
    this.plans = plans;
    this.table = table;
    this.factories = factories;
  }

  /** Registers the table's columns as far as they are known, though no row may ever come. */
  public void declareEarly() {
    try {
      plans.refresh();
      if (plan.conventions().hasProvisionalTypes()) {
        declare(plans.bindLeniently());
      } else if (!inputsMissing()) {
        declare(plans.bind(0));
      }
    } catch (TableStop | EvaluationException notYet) {
      // The first file may bring what is missing. If it does not, its first row stops the table.
    }
  }

  /** Throws a {@link TableStop} unless the table can take records of this one's schema. */
  public void admit(int branch, int position, byte[] record) {
    int schemaId = AvroInput.schemaId(record);
    if (last.schemaId() == schemaId && last.branch() == branch && last.position() == position) {
      return;
    }
    Admitted next = new Admitted(branch, position, schemaId);
    if (!admitted.contains(next)) {
      check(plan.scan(branch, position), record);
      admitted.add(next);
    }
    last = next;
  }

  private void check(Scan scan, byte[] record) {
    RowCodec codec = context.codecOf(record);
    // A foreign record that only claims a schema must not add its columns to the table.
    codec.decode(record);
    StoredTypes types = new StoredTypes(plan, context.state());
    try {
      plans.learn(scan.table(), codec.schema());
      plans.refresh();
      BoundPlan bound = plans.bind(scan.branch());
      factories.forEach(factory -> factory.admit(scan, bound, types, context));
      declare(bound);
    } catch (EvaluationException e) {
      throw new TableStop(MedallionException.causeOf(e));
    }
    if (scan.position() == 0) {
      types.store();
    }
  }

  /** A table of rows has no columns to speak of before its first input has. */
  private void declare(BoundPlan bound) {
    Relation output = bound.output();
    if (plan.find(Aggregate.class).isPresent() || !bound.scanned(0).fields().isEmpty()) {
      table.declare(output.schema(), output.isOpen() && inputsMissing());
    }
  }

  private boolean inputsMissing() {
    return plan.table().inputs().stream().anyMatch(input -> plans.known(input).open());
  }
}
