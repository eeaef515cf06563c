package dev.medallion.lake;

import java.nio.file.Path;

/** A Parquet file on the local disk that a commit will move into a table. */
public record NewFile(Path path, long rows, String stats) {}
