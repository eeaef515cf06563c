/**
 * Keeps gold tables current as rows come, change and go. {@link dev.medallion.gold.GoldService}
 * lays out the stages: {@code Intake} reads the inputs and applies the {@code Watermark}; each
 * {@code Join} pairs rows by key; then either {@code RowTable} writes the rows, or {@code Grouping}
 * combines them in memory and {@code Groups} keeps each group's totals. A removal takes the same
 * path as the addition that it undoes, so it never overtakes it.
 */
package dev.medallion.gold;
