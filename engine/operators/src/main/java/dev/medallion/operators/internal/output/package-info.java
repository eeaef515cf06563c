/** A table's own topic: its schema, its records and its change feed. */
package dev.medallion.operators.internal.output;
