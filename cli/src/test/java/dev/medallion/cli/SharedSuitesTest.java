package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.medallion.pipeline.ReadOptions;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.ValueText;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Preview on public test suites and real trip files, which lie beside the checkout. */
class SharedSuitesTest {
  private static final Path DATA = Path.of("../../shared/data");
  private static final ObjectMapper JSON = new ObjectMapper();

  @BeforeEach
  void needsTheData() {
    assumeTrue(Files.isDirectory(DATA) || "true".equals(System.getenv("CI")), DATA + " is missing");
  }

  @Test
  void csvSpectrumReadsAsExpected() throws Exception {
    List<Path> files = list("csv-suites/csv-spectrum/csvs", ".csv");
    assertThat(files).hasSize(12);
    for (Path file : files) {
      Previewed found = Previewed.of(file);
      if (file.endsWith("location_coordinates.csv")) {
        // Its expected file contradicts it.
        assertThat(found.rows().get(0).get(1)).endsWith("2'17.9\"W");
      } else {
        assertThat(asObjects(found)).as(file.toString()).isEqualTo(expected(file));
      }
    }
  }

  @Test
  void rfc4180FilesReadAsExpectedButForEmptyRows() throws Exception {
    List<Path> files = list("csv-suites/csv-test-data/csv", ".csv");
    assertThat(files).hasSize(18);
    for (Path file : files) {
      List<?> expected = new ArrayList<>(expected(file));
      expected.removeIf(List.of("")::equals);
      Object found =
          file.getFileName().toString().startsWith("header-")
              ? asObjects(Previewed.of(file))
              : withoutNulls(
                  Previewed.of(file, new ReadOptions(null, null, null, null, null, 0)).rows());
      assertThat(found).as(file.toString()).isEqualTo(expected);
    }
  }

  @Test
  void everyParquetFileHasItsListedRowsAndColumns() throws Exception {
    Matcher listed =
        Pattern.compile("\\| (\\S+\\.parquet) \\| (\\d+).*\\| (\\d+) \\|")
            .matcher(Files.readString(DATA.resolve("SOURCES-other.md")));
    int files = 0;
    for (; listed.find(); files++) {
      Previewed found = Previewed.of(DATA.resolve("parquet-suite").resolve(listed.group(1)));
      assertThat(found.rows().size() + " by " + found.columns().size())
          .as(listed.group(1))
          .isEqualTo(listed.group(2) + " by " + listed.group(3));
    }
    assertThat(files).isEqualTo(56);
  }

  @Test
  void deltaEncodingsGiveTheExpectedValues() throws Exception {
    List<Path> files = list("parquet-suite", "_expect.csv");
    assertThat(files).hasSize(4);
    for (Path file : files) {
      Previewed found = Previewed.of(Path.of(file.toString().replace("_expect.csv", ".parquet")));
      try (CsvReader<CsvRecord> expected = CsvReader.builder().ofCsvRecord(file)) {
        assertThat(withoutNulls(found.rows()))
            .isEqualTo(expected.stream().skip(1).map(CsvRecord::getFields).toList());
      }
    }
  }

  @Test
  void flatParquetValuesEqualDuckDbs() throws Exception {
    int compared = 0;
    try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        PreparedStatement read = duck.prepareStatement("from read_parquet(?)")) {
      for (Path file : list("parquet-suite", ".parquet")) {
        if (file.toString()
            .matches(".*(hadoop_lz4|int96_from_spark|map_no_value|byte_stream_split_extended).*")) {
          continue; // DuckDB cannot read these; the next test has values for them.
        }
        Previewed found = Previewed.of(file);
        read.setString(1, file.toString());
        try (ResultSet rows = read.executeQuery()) {
          for (List<String> row : found.rows()) {
            assertThat(rows.next()).as(file.toString()).isTrue();
            for (int i = 0; i < row.size(); i++) {
              if (!rows.getMetaData().getColumnTypeName(i + 1).matches(".*(STRUCT|MAP|\\[).*")) {
                assertThat(row.get(i))
                    .as("%s %s", file, i)
                    .isEqualTo(text(rows, i + 1, found.columns().get(i).type()));
                compared++;
              }
            }
          }
        }
      }
    }
    assertThat(compared).isGreaterThan(100_000);
  }

  @Test
  void rarerFormsGiveTheirKnownValues() throws Exception {
    assertThat(parquet("hadoop_lz4_compressed"))
        .isEqualTo(parquet("non_hadoop_lz4_compressed"))
        .isEqualTo(parquet("lz4_raw_compressed"));
    assertThat(parquet("hadoop_lz4_compressed_larger"))
        .isEqualTo(parquet("lz4_raw_compressed_larger"));
    assertThat(parquet("int96_from_spark").stream().map(row -> row.get(0)))
        .containsExactly(
            "2024-01-01 20:34:56.123456",
            "2024-01-01 01:00:00",
            "9999-12-31 03:00:00",
            "2024-12-30 23:00:00",
            null,
            "+290000-12-30 23:00:00");
    assertThat(parquet("old_list_structure")).containsExactly(List.of("[[1,2],[3,4]]"));
    assertThat(parquet("map_no_value").get(0))
        .containsExactly(
            "{\"1\":null,\"2\":null,\"3\":null}", "{\"1\":null,\"2\":null,\"3\":null}", "[1,2,3]");
    // Each value is there twice: plain, then split into byte streams.
    assertThat(parquet("byte_stream_split_extended.gzip"))
        .allMatch(
            row -> IntStream.range(0, 7).allMatch(i -> row.get(2 * i).equals(row.get(2 * i + 1))));
  }

  @ParameterizedTest
  @CsvSource({
    "yellow_2024-01_random30000.csv, 30000",
    "other-layouts/yellow_2017_ampm_sample22699.csv, 22699",
    "other-layouts/yellow_2019-01_sample10000.csv, 10000"
  })
  void tripTimesAreTimestampsWithNoneLost(String name, int rows) throws Exception {
    Previewed found = Previewed.of(DATA.resolve("yellow").resolve(name));
    int pickup = found.columns().stream().map(Column::type).toList().indexOf(ColumnType.TIMESTAMP);
    assertThat(found.columns().get(pickup + 1).toString()).endsWith("dropoff_datetime timestamp");
    assertThat(found.rows())
        .hasSize(rows)
        .allMatch(row -> row.get(pickup) != null && row.get(pickup + 1) != null);
    assertThat(found.names()).doesNotContain("_rescued_data");
  }

  private static String text(ResultSet rows, int index, ColumnType type)
      throws java.sql.SQLException {
    if (rows.getObject(index) == null) {
      return null;
    }
    Object value =
        switch (type.kind()) {
          case DOUBLE -> ((Number) rows.getObject(index)).doubleValue();
          case BINARY -> rows.getBytes(index);
          case TIMESTAMP ->
              ValueText.micros(
                  rows.getObject(index, LocalDateTime.class).toInstant(ZoneOffset.UTC));
          case DECIMAL -> new BigDecimal(rows.getString(index));
          default -> rows.getString(index);
        };
    return ValueText.of(value, type, ZoneOffset.UTC);
  }

  private static List<List<String>> parquet(String name) throws Exception {
    return Previewed.of(DATA.resolve("parquet-suite/" + name + ".parquet")).rows();
  }

  private static List<?> expected(Path csv) throws IOException {
    String name = csv.getFileName().toString().replace(".csv", ".json");
    return JSON.readValue(
        csv.getParent().resolveSibling("json").resolve(name).toFile(), List.class);
  }

  private static List<Map<String, String>> asObjects(Previewed found) {
    return withoutNulls(found.rows()).stream()
        .map(
            row ->
                IntStream.range(0, row.size())
                    .boxed()
                    .collect(Collectors.toMap(found.names()::get, row::get)))
        .toList();
  }

  private static List<List<String>> withoutNulls(List<List<String>> rows) {
    return rows.stream()
        .map(row -> row.stream().map(value -> value == null ? "" : value).toList())
        .toList();
  }

  private static List<Path> list(String folder, String ending) throws IOException {
    try (Stream<Path> files = Files.list(DATA.resolve(folder))) {
      return files.filter(file -> file.toString().endsWith(ending)).sorted().toList();
    }
  }
}
