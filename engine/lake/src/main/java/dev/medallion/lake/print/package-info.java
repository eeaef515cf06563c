/** Prints rows as a table, CSV or JSON. Nothing here loads DuckDB or Delta. */
package dev.medallion.lake.print;
