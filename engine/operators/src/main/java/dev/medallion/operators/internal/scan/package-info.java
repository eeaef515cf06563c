/** Scan: turns the records of a table's inputs into rows. */
package dev.medallion.operators.internal.scan;
