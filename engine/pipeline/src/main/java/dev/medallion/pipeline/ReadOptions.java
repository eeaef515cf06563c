package dev.medallion.pipeline;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * How to read a source's files. What is null is told from each file.
 *
 * @param headerRow the header's row, counted from 1; 0 when there is none
 */
public record ReadOptions(
    @Nullable Format format,
    @Nullable DateOrder dateOrder,
    @Nullable Character separator,
    @Nullable Charset encoding,
    @Nullable Character decimal,
    @Nullable Integer headerRow) {
  public static final ReadOptions DETECT = new ReadOptions(null, null, null, null, null, null);

  /** The values of {@code format}. Avro is for a topic only. */
  public enum Format {
    CSV,
    JSON,
    PARQUET,
    AVRO
  }

  /** The values of {@code date_order}. */
  public enum DateOrder {
    DMY,
    MDY
  }
}
