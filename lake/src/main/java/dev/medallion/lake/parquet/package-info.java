/**
 * Data files. Rows are held in columns of primitives, filled straight from Avro bytes or from
 * Parquet pages, so that no object is made for a row or a value.
 */
package dev.medallion.lake.parquet;
