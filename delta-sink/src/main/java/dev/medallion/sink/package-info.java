/**
 * Writes each topic to its Delta table. A table has a thread and a consumer of its own, so one's
 * fault holds up no other, and its offsets go in the same commit as its rows.
 */
package dev.medallion.sink;
