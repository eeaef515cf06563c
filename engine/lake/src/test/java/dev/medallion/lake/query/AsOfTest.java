package dev.medallion.lake.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Retention;
import dev.medallion.lake.Sweeper;
import dev.medallion.lake.print.Output;
import dev.medallion.lake.print.OutputFormat;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AsOfTest {
  private static final Clock CLOCK =
      Clock.fixed(Instant.parse("2020-04-01T00:00:00Z"), ZoneOffset.UTC);

  @TempDir Path folder;
  private TestLake lake;

  @BeforeEach
  void write() throws IOException {
    lake =
        new TestLake(
            folder,
            """
            timezone: Europe/Paris
            bronze: {a: {path: in, location: elsewhere}, b: {path: in}}
            """);
    put("bronze.a", "2020-03-01T11:00:00Z", "select 1 as n");
    put("bronze.a", "2020-03-02T11:00:00Z", "select 2 as n, 'x' as more");
    put("bronze.b", "2020-03-03T11:00:00Z", "select 3 as n");
  }

  private DeltaTable table(String name) {
    return lake.lake().table(TableName.parse(name).orElseThrow());
  }

  private Path entry(String table, long version) {
    return Path.of(table(table).location(), "_delta_log", "%020d.json".formatted(version));
  }

  private void put(String table, String time, String rows) throws IOException {
    lake.put(table, rows);
    Path entry = entry(table, table(table).snapshot().orElseThrow().version());
    Instant written = Instant.parse(time);
    Files.writeString(
        entry,
        Files.readString(entry)
            .replaceFirst("\"timestamp\":\\d+", "\"timestamp\":" + written.toEpochMilli()));
    Files.setLastModifiedTime(entry, FileTime.from(written));
  }

  private List<String> query(String sql, String time) {
    StringWriter text = new StringWriter();
    LakeSql.asOf(lake.pipeline(), time, CLOCK).query(sql, OutputFormat.CSV, Output.to(text));
    return text.toString().lines().toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2020-03-02                  | n      | 1
          2020-03-02 11:59:59.999     | n      | 1
          2020-03-02 12:00            | n,more | 2,x
          2020-03-02T11:00:00Z        | n,more | 2,x
          2020-03-02T12:59:00+02:00   | n      | 1
          31 Mar 2020                 | n,more | 2,x
          """)
  void givesTheRowsAndColumnsOfThatTimeInThePipelinesZone(String time, String header, String row) {
    assertThat(query("from bronze.a", time)).containsExactly(header, row);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2020-03-02 | bronze.b did not exist at 2020-03-02T00:00:00+01:00. Use --as-of 2020-03-03T12:00:00+01:00 or later.
          2020-04-02 | --as-of 2020-04-02T00:00:00+02:00 is in the future: it is now 2020-04-01T02:00:00+02:00. Give an earlier time, or leave it out for the latest rows.
          03/02/2020 | --as-of must be a time such as 2025-03-31, "2025-03-31 14:30" or 2025-03-31T14:30:00Z, not "03/02/2020".
          """)
  void aTimeThatCannotBeReadGetsOneLine(String time, String message) {
    assertThatThrownBy(() -> query("from bronze.a, bronze.b", time))
        .isInstanceOf(PipelineException.class)
        .hasMessage(message);
  }

  @Test
  void aLaterTableDoesNotHinderAQueryThatOnlyMentionsIt() {
    assertThat(query("select n as b from bronze.a", "2020-03-02")).containsExactly("b", "1");
    assertThat(query("show tables", "2020-03-02")).containsExactly("name", "bronze.a");
  }

  @Test
  void aVersionWhoseFilesAreGoneIsRefusedThoughTheLogStillHasIt() {
    new Sweeper(table("bronze.a"), Retention.of(Duration.ofDays(1))).sweep();

    assertThatThrownBy(() -> query("select count(*) from bronze.a", "2020-03-02"))
        .hasMessage(
            "The history of bronze.a does not go back to 2020-03-02T00:00:00+01:00. Use --as-of 2020-03-02T12:00:00+01:00 or later, and set keep_history to keep more from now on.");
  }

  @Test
  void aCopiedLogGoesByTheTimesThatItsCommitsRecorded() throws IOException {
    for (long version : List.of(0L, 1L)) {
      Files.setLastModifiedTime(entry("bronze.a", version), FileTime.from(CLOCK.instant()));
    }

    assertThat(query("select n from bronze.a", "2020-03-02")).containsExactly("n", "1");
    assertThat(query("select n from bronze.a", "2020-03-03")).containsExactly("n", "2");
  }
}
