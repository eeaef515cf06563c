package dev.medallion.pipeline.plan.internal;

import dev.medallion.pipeline.expression.Expression;

/** Fills one slot of a row from others. */
public record Assignment(int slot, Expression expression) {}
