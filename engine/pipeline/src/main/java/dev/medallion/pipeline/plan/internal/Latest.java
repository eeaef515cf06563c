package dev.medallion.pipeline.plan.internal;

/** The last version of each key, unless that one is a delete. */
public record Latest(PlanNode input, Versioning versioning) implements TerminalNode {

  @Override
  public Traits traits() {
    return input
        .traits()
        .byKey(versioning.keys().key().stream().map(PlanBinder::bare).toList())
        .changing();
  }

  /** Whether the last version of a key can be taken back. */
  public boolean winnerMayGo() {
    return !input.traits().appendOnly() || versioning.keys().snapshots();
  }

  @Override
  public RowType bind(PlanBinder binder) {
    RowType row = binder.bind(input);
    binder.attach(this, versioning.bind(this, row, binder));
    return row;
  }

  @Override
  public String describe() {
    return versioning.describe();
  }
}
