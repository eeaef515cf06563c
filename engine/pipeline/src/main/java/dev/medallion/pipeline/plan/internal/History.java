package dev.medallion.pipeline.plan.internal;

import java.util.List;

/** Each version of a key that differs from the one before it, with the period in which it held. */
public record History(PlanNode input, Versioning versioning) implements PlanNode {
  public static final String VALID_FROM = "_valid_from";
  public static final String VALID_TO = "_valid_to";

  @Override
  public List<PlanNode> inputs() {
    return List.of(input);
  }

  /** A new version rewrites the one that it ends, which is a row of an earlier scan. */
  @Override
  public Traits traits() {
    return input.traits().byKey(null).changing().unordered();
  }

  @Override
  public Relation bind(PlanBinder binder) {
    Relation row = binder.bind(input);
    Versioning.Bound bound = versioning.bind(row, binder);
    binder.attach(this, bound);
    Field start =
        bound.order() == null ? binder.ingestedAt(row, "history with no order_by") : bound.order();
    return row.with(start.named(VALID_FROM)).with(binder.absent(VALID_TO, start.type()));
  }

  @Override
  public String describe() {
    return versioning.describe();
  }
}
