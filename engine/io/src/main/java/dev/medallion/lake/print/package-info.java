/**
 * Prints rows as a table, CSV or JSON, to a terminal or a file. Nothing here knows of Delta or
 * DuckDB; the package has {@code lake} in its name only because it was released so.
 */
package dev.medallion.lake.print;
