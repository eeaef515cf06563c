/** Access to local Parquet files that needs none of Hadoop's start-up. */
package dev.medallion.lake.parquet;
