package dev.medallion.pipeline.plan.internal;

import java.util.List;

/** The last version of each key, unless that one is a delete. */
public record Latest(PlanNode input, Versioning versioning) implements TerminalNode {

  @Override
  public Traits traits() {
    return input
        .traits()
        .byKey(versioning.key().stream().map(PlanBinder::bare).toList())
        .changing();
  }

  @Override
  public RowType bind(PlanBinder binder) {
    RowType row = binder.bind(input);
    Versioning.Bound bound = versioning.bind(row, binder);
    binder.attach(
        this, new Versioning.Bound(bound.key(), bound.order(), bound.deletes(), List.of()));
    return row;
  }

  @Override
  public String describe() {
    return versioning.describe();
  }
}
