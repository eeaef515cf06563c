package dev.medallion.watcher.read;

import static dev.medallion.watcher.read.Surveyed.DETECTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.ReadOptions;
import dev.medallion.schemas.text.RawColumn;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.api.Binary;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ParquetReadingTest {
  @TempDir Path folder;

  /** The dictionary of "text" overflows, so its later pages have plain values. */
  @ParameterizedTest
  @EnumSource(WriterVersion.class)
  void longAndShortRunsOfNullsAndDictionaryIdsAreRead(WriterVersion version) throws Exception {
    byte[] file =
        ParquetFiles.write(
            folder,
            "optional int32 code; optional binary text (STRING); required boolean odd;",
            6_000,
            writer ->
                writer
                    .withWriterVersion(version)
                    .withPageRowCountLimit(1_500)
                    .withDictionaryPageSize(2_000),
            (row, i) -> {
              if (code(i) != null) {
                row.append("code", code(i));
              }
              row.append("text", "t" + (i < 3_000 ? i % 5 : i)).append("odd", i % 2 == 1);
            });

    assertThat(Surveyed.of(Surveyed.DETECTING, folder, "a.parquet", file).rows())
        .isEqualTo(
            IntStream.range(0, 6_000)
                .mapToObj(
                    i ->
                        Objects.toString(code(i), "∅")
                            + "|t"
                            + (i < 3_000 ? i % 5 : i)
                            + "|"
                            + (i % 2 == 1))
                .toList());
  }

  private static Integer code(int row) {
    if (row < 1_600 || (row > 4_000 && row % 3 == 0)) {
      return null;
    }
    return row < 2_800 ? 7 : row * 31 % 200;
  }

  @ParameterizedTest
  @EnumSource(names = {"UNCOMPRESSED", "SNAPPY", "GZIP", "ZSTD", "LZ4_RAW"})
  void readsManyPagesAndRowGroupsInBothVersions(CompressionCodecName codec) throws Exception {
    for (WriterVersion version : WriterVersion.values()) {
      byte[] file =
          ParquetFiles.write(
              folder,
              "required int32 n; optional binary s (STRING);",
              2000,
              writer ->
                  writer
                      .withCompressionCodec(codec)
                      .withWriterVersion(version)
                      .withPageRowCountLimit(100)
                      .withRowGroupRowCountLimit(700),
              (row, i) -> row.append("n", i).append("s", "é" + i % 7));
      assertThat(read(file).rows())
          .isEqualTo(IntStream.range(0, 2000).mapToObj(i -> i + "|é" + i % 7).toList());
    }
  }

  @Test
  void logicalTypesKeepTheirValues() throws Exception {
    Surveyed file =
        read(
            oneRow(
                """
        optional int32 u (INTEGER(32,false)); optional int64 big (INTEGER(64,false)); optional float f;
        optional int32 d (DATE); optional int64 t (TIMESTAMP(MILLIS,true)); optional int64 w (TIMESTAMP(NANOS,false));
        optional int32 clock (TIME(MILLIS,false)); optional int32 money (DECIMAL(5,2));
        optional fixed_len_byte_array(16) id (UUID); optional binary broken (STRING); optional double unused;""",
                row ->
                    row.append("u", -1)
                        .append("big", -1L)
                        .append("f", 0.5f)
                        .append("d", 1)
                        .append("t", 1500L)
                        .append("w", 2_000_001_999L)
                        .append("clock", 3_600_000)
                        .append("money", -150)
                        .append("id", Binary.fromConstantByteArray(new byte[16]))
                        .append("broken", Binary.fromConstantByteArray(new byte[] {-1}))));
    assertThat(file.types())
        .isEqualTo(
            "u long, big decimal(20,0), f double, d date, t timestamp, w timestamp, clock string,"
                + " money decimal(5,2), id string, broken binary, unused void");
    assertThat(file.rows())
        .containsExactly(
            "4294967295|18446744073709551615|0.5|1970-01-02|1970-01-01 00:00:01.500000"
                + "|1970-01-01 00:00:02.000001|01:00:00|-1.50|00000000-0000-0000-0000-000000000000|ff|∅");
    assertThat(file.columns().get(5).origin()).isEqualTo(RawColumn.Origin.WALL_CLOCK);
  }

  @Test
  void nestedValuesBecomeJson() throws Exception {
    byte[] file =
        oneRow(
            """
        optional group l (LIST) { repeated group list { optional int32 element; } }
        optional group m (MAP) { repeated group key_value { required int32 key; optional binary value (STRING); } }
        optional group s { optional int32 day (DATE); repeated double r; }""",
            row -> {
              Group list = row.addGroup("l");
              list.addGroup("list").append("element", 1);
              list.addGroup("list");
              row.addGroup("m").addGroup("key_value").append("key", 7).append("value", "x\"");
              row.addGroup("s").append("day", 0).append("r", 1.5).append("r", Double.NaN);
            });
    assertThat(read(file).rows())
        .containsExactly("[1,null]|{\"7\":\"x\\\"\"}|{\"day\":\"1970-01-01\",\"r\":[1.5,\"NaN\"]}");
  }

  @Test
  void aGzipOfParquetIsUnpacked() throws Exception {
    assertThat(read(Surveyed.gzip(oneRow("required int64 n;", row -> row.append("n", 5L)))).rows())
        .containsExactly("5");
  }

  @Test
  void aCutOffFileOrADamagedLatePageIsRefusedByTheSurvey() throws Exception {
    byte[] file =
        ParquetFiles.write(
            folder,
            "required int64 n;",
            5000,
            writer -> writer.withDictionaryEncoding(false).withPageRowCountLimit(1000),
            (row, i) -> row.append("n", (long) i));
    assertThatThrownBy(() -> read(Arrays.copyOf(file, 20_000)))
        .hasMessageStartingWith("it has no Parquet footer");
    file[38_000] ^= 1;
    Path damaged = Files.write(folder.resolve("damaged"), file);
    assertThatThrownBy(() -> DETECTING.survey(new InputFile(damaged, file.length, "a.parquet")))
        .hasMessageContaining("row 4001")
        .hasMessageContaining("does not match its checksum");
  }

  @Test
  void limitsHoldForParquetToo() throws Exception {
    FileReaders small = Surveyed.readers(ReadOptions.DETECT, new Limits(100, 2, 2, 200, 1000));
    Map<String, byte[]> past =
        Map.of(
            "row_size", oneRow("required binary s;", row -> row.append("s", "x".repeat(200))),
            "columns", oneRow("optional int32 a; optional int32 b; optional int32 c;", row -> {}),
            "json_nesting",
                oneRow("optional group a { optional group b { optional int32 c; } }", row -> {}));
    past.forEach(
        (limit, file) ->
            assertThatThrownBy(() -> Surveyed.of(small, folder, "a", file))
                .hasMessageContaining("limits." + limit));
  }

  private byte[] oneRow(String fields, Consumer<Group> fill) throws IOException {
    return ParquetFiles.write(folder, fields, 1, writer -> writer, (row, i) -> fill.accept(row));
  }

  private Surveyed read(byte[] file) throws Exception {
    return Surveyed.of(DETECTING, folder, "a", file);
  }
}
