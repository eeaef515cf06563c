/**
 * The logical plan: what a silver or gold table computes, as a tree of {@link
 * dev.medallion.pipeline.plan.internal.PlanNode}s. A plan does not depend on its inputs' columns,
 * which change as files come. Binding it to some gives each node its columns and compiled
 * expressions. Public only for Medallion's other modules.
 */
package dev.medallion.pipeline.plan.internal;
