/**
 * The Delta tables of a pipeline, on any store. {@link dev.medallion.lake.DeltaTable} reads a
 * table's log and commits to it; the rest of the package keeps tables compact and clean.
 */
package dev.medallion.lake;
