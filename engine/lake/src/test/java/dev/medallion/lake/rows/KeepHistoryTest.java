package dev.medallion.lake.rows;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.lake.PastVersion;
import dev.medallion.lake.Retention;
import dev.medallion.lake.Sweeper;
import dev.medallion.pipeline.LakeSettings;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeepHistoryTest {
  private static final RowSchema IDS = DraftTest.schema("id long");
  private static final Instant START = Instant.parse("2000-01-01T00:00:00Z");

  @TempDir Path folder;

  private static Instant day(long day) {
    return START.plus(Duration.ofDays(day));
  }

  /** Version N is written on day N, and replaces the one row by N. */
  @ParameterizedTest
  @CsvSource({"40, 10", "140, 110"})
  void versionsStayJustThatLong(int last, int days) throws IOException {
    TestTable t = new TestTable(folder, Clock.fixed(day(last).plusSeconds(1), ZoneOffset.UTC));
    Path log = Path.of(t.table.location(), "_delta_log");
    for (long version = 0; version <= last; version++) {
      if (version > 0) {
        t.delete(IDS, version - 1);
      }
      t.insert(IDS, version);
      t.commit();
      Files.setLastModifiedTime(
          log.resolve("%020d.json".formatted(version)), FileTime.from(day(version)));
    }

    new Sweeper(t.table, Retention.of(LakeSettings.keeping(Duration.ofDays(days)))).sweep();

    for (long version = 30; version <= last; version++) {
      PastVersion.Found found = (PastVersion.Found) t.table.versionAt(day(version));
      assertThat(TableRows.of(t.table, found.snapshot()).stream().map(List::of))
          .containsExactly(List.of(version));
    }
    assertThat(t.paths()).hasSize(days + 1);
    assertThat(log.resolve("%020d.json".formatted(24))).doesNotExist();
    assertThat(t.table.versionAt(day(30).minusMillis(1)))
        .isEqualTo(new PastVersion.Expired(day(30)));
  }
}
