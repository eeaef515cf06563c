package dev.medallion.lake;

import java.time.Instant;

/**
 * One Parquet file of a table. It has the table's types, but may lack later and void columns.
 *
 * @param key its path below the table's folder, unescaped
 * @param stats Delta's statistics, as JSON; empty when the writer gave none
 */
public record DataFile(String key, long size, long rows, Instant modified, String stats) {}
