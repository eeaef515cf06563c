/**
 * Aggregate: one row for each group. Each task combines its rows in memory into partial aggregates,
 * and sends them to the task that owns the group, which keeps its totals and writes its row.
 */
package dev.medallion.operators.internal.aggregate;
