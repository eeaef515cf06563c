package dev.medallion.pipeline.plan.internal;

import dev.medallion.pipeline.PipelineException;
import java.util.List;
import java.util.stream.Stream;

/** One relational step. It says what is computed; the operators decide how. */
public sealed interface PlanNode permits Scan, Union, Join, UnaryNode {

  List<PlanNode> inputs();

  /** What holds for its rows whatever the data. */
  Traits traits();

  /**
   * Binds its inputs, compiles its own expressions against their columns, and gives its columns.
   *
   * @throws PipelineException when it does not fit them
   */
  RowType bind(PlanBinder binder);

  /** What it does, for {@code explain}. */
  String describe();

  /** Whether it needs all rows with one key in one task. */
  default boolean isKeyed() {
    return false;
  }

  /** This node and all that it reads from, each after its inputs. */
  default List<PlanNode> nodes() {
    return Stream.concat(
            inputs().stream().flatMap(input -> input.nodes().stream()), Stream.of(this))
        .toList();
  }

  /** Those of {@link #nodes} that are of one kind. */
  default <T extends PlanNode> List<T> nodes(Class<T> kind) {
    return nodes().stream().filter(kind::isInstance).map(kind::cast).toList();
  }
}
