/**
 * What became of each row: it is counted, and where the row may be taken back it is logged, so that
 * the removal undoes exactly that, whatever the schemas and the definition have since become.
 */
package dev.medallion.operators.internal.undo;
