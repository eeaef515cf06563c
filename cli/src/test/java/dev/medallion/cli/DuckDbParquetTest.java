package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Parquet from a writer that shares no code with the reader. */
class DuckDbParquetTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"brotli", "lz4_raw", "zstd", "snappy", "gzip"})
  void everyCodecGivesTheValuesThatWereWritten(String codec) throws Exception {
    Path file = folder.resolve("written.parquet");
    try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        Statement sql = duck.createStatement()) {
      sql.execute(
          """
          copy (select range as n, interval '1 month 2 days 3 seconds' as span, time '01:02:03.5' as clock,
            12345678901234567890.5::decimal(38, 2) as money, {'at': [date '2024-01-31']} as nested
            from range(5000)) to '%s' (format parquet, compression %s)"""
              .formatted(file.toString().replace("'", "''"), codec));
    }
    assertThat(Previewed.of(file).rows())
        .hasSize(5000)
        .last()
        .isEqualTo(
            List.of(
                "4999",
                "P1M2DT3.000S",
                "01:02:03.5",
                "12345678901234567890.50",
                "{\"at\":[\"2024-01-31\"]}"));
  }
}
