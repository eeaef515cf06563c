/** Holds the whole product against Spark and DuckDB, for answers and for speed. Never shipped. */
package dev.medallion.conformance;
