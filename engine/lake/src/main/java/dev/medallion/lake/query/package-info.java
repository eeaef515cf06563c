/**
 * SQL over the lake. DuckDB sees each table as a view of one snapshot's Parquet files, so a query
 * needs no Kafka and is not disturbed by commits beside it.
 */
package dev.medallion.lake.query;
