/** How a pipeline stands, told from its lake alone: no Kafka and no DuckDB. */
package dev.medallion.lake.status;
