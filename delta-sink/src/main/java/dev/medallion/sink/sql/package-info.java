/** Gold tables that are defined by a query, which DuckDB recomputes when their inputs change. */
package dev.medallion.sink.sql;
