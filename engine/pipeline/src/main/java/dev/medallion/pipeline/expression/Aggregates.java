package dev.medallion.pipeline.expression;

/** Told of each aggregate in a measure, it says where the group's row will hold the result. */
@FunctionalInterface
public interface Aggregates {
  Scope.Slot slotFor(AggregateCall call);
}
