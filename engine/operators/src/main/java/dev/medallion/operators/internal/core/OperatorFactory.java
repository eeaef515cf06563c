package dev.medallion.operators.internal.core;

import dev.medallion.operators.internal.binding.StoredTypes;
import dev.medallion.operators.internal.output.SchemaErrors;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.pipeline.plan.internal.Scan;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TableStop;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * How one node of a plan is run. An operator that needs all rows of a key in one task has two
 * halves: one sends each row through an {@link Exchange}, and the other begins a new stage.
 */
public interface OperatorFactory {
  /**
   * Makes the operator that takes the node's input rows.
   *
   * @param next makes the one that takes its output, in the same stage
   */
  Operator create(OperatorContext context, Supplier<Operator> next);

  /** The name of the stage that its second half begins, if it has one. State is stored under it. */
  default Optional<String> stage() {
    return Optional.empty();
  }

  /** Makes that second half. */
  default Receiver createReceiver(OperatorContext context, Supplier<Operator> next) {
    throw new UnsupportedOperationException("this operator begins no stage");
  }

  /**
   * Called when a record of a new schema comes, before anything is done with it.
   *
   * @param plan bound to all that is known of the inputs
   * @throws TableStop or one of {@link SchemaErrors} if the operator's state cannot go on under it
   */
  default void checkSchema(Scan scan, BoundPlan plan, StoredTypes types, StepContext context) {}

  /** What it keeps in its state, for {@code explain}. */
  default String keeps(BoundPlan bound) {
    return "nothing";
  }
}
