/**
 * The rows in a table's data files. They are held in columns of primitives, filled straight from
 * Avro bytes or from Parquet pages, so that no object is made for a row. A {@link
 * dev.medallion.lake.rows.Draft} turns a stream of changes into the files of one commit.
 */
package dev.medallion.lake.rows;
