/**
 * Runs logical plans. {@link dev.medallion.operators.internal.Planner} picks an operator for each
 * node and cuts the plan into stages; each operator has a package of its own below this one. Public
 * only for Medallion's other modules.
 */
package dev.medallion.operators.internal;
