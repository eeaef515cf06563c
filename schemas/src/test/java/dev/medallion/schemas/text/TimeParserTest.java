package dev.medallion.schemas.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.ValueText;
import dev.medallion.schemas.text.Spelling.Order;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeParserTest {
  private static final WallClock UTC = new WallClock(ZoneOffset.UTC);
  private final TimeParser time = new TimeParser();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      2024-01-31                          | 2024-01-31T00:00:00Z
      2024/1/5                            | 2024-01-05T00:00:00Z
      2024-01-31 23:59:59                 | 2024-01-31T23:59:59Z
      2024-01-31T23:59                    | 2024-01-31T23:59:00Z
      2024-01-31T23:59:59.1234567Z        | 2024-01-31T23:59:59.123456Z
      2024-01-31 12:00:00+05:30           | 2024-01-31T06:30:00Z
      2024-01-31 12:00:00,5 -0800         | 2024-01-31T20:00:00.500Z
      2024-01-31 12:00:00+01              | 2024-01-31T11:00:00Z
      2024-01-31 12:00:00 UTC             | 2024-01-31T12:00:00Z
      31.01.2024 9:05                     | 2024-01-31T09:05:00Z
      1/31/24 12:05 AM                    | 2024-01-31T00:05:00Z
      1/31/1999, 12:05:09pm               | 1999-01-31T12:05:09Z
      31-JAN-69                           | 1969-01-31T00:00:00Z
      3rd September 2024                  | 2024-09-03T00:00:00Z
      Sept. 3, 2024 at 4:00 PM            | 2024-09-03T16:00:00Z
      Wed, 31 Jan 2024 10:00:00 GMT       | 2024-01-31T10:00:00Z
      """)
  void readsEachSpelling(String text, Instant expected) {
    assertThat(parse(text) && time.fits(Order.UNKNOWN)).isTrue();
    assertThat(ValueText.instant(time.instant(Order.UNKNOWN, UTC))).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2023-02-29",
        "0000-00-00",
        "2024-01-31 24:00:00",
        "13/13/2024",
        "1.2.24",
        "10-11-12",
        "2024-01",
        "May 2024",
        "2024-01-31 13:00 PM",
        "2024-01-31 10:00 EST",
        "20240131",
        "2024-01/31",
        "2024-01-31T10:00+"
      })
  void turnsAwayWhatIsNoDate(String text) {
    assertThat(parse(text)).isFalse();
  }

  @Test
  void keepsBothReadingsOfAnAmbiguousDate() {
    assertThat(parse("03/04/2024")).isTrue();
    assertThat(time.fits(Order.UNKNOWN)).isFalse();
    assertThat(LocalDate.ofEpochDay(time.day(Order.DMY))).isEqualTo("2024-04-03");
    assertThat(LocalDate.ofEpochDay(time.day(Order.MDY))).isEqualTo("2024-03-04");
  }

  @Test
  void placesSkippedAndRepeatedTimesAsSparkDoes() {
    WallClock paris = new WallClock(ZoneId.of("Europe/Paris"));
    parse("2024-03-31 02:30:00");
    assertThat(ValueText.instant(time.instant(Order.UNKNOWN, paris)))
        .isEqualTo("2024-03-31T01:30:00Z");
    parse("2024-10-27 02:30:00");
    assertThat(ValueText.instant(time.instant(Order.UNKNOWN, paris)))
        .isEqualTo("2024-10-27T00:30:00Z");
  }

  @Test
  void agreesWithTheJdkFromYear1To9999() {
    for (LocalDate day = LocalDate.of(1, 1, 1); day.getYear() < 10_000; day = day.plusDays(53)) {
      assertThat(parse(day.toString())).isTrue();
      assertThat(time.day(Order.UNKNOWN)).isEqualTo(day.toEpochDay());
    }
  }

  @Test
  void aDamagedDateIsTurnedAwayOrStaysInRange() {
    Random random = new Random(3);
    List<String> seeds =
        List.of("2024-01-31 23:59:59", "Mon, 5 Jan 24 1:02:03.4\u202fPM +01:00", "3/4/2024");
    byte[] noise = "0123456789-/.:, TZ+am\u00a0".getBytes(UTF_8);
    for (int i = 0; i < 100_000; i++) {
      byte[] bytes = seeds.get(i % seeds.size()).getBytes(UTF_8);
      bytes = Arrays.copyOf(bytes, 1 + random.nextInt(bytes.length));
      bytes[random.nextInt(bytes.length)] = noise[random.nextInt(noise.length)];
      if (time.parse(bytes, 0, bytes.length) && time.fits(Order.DMY)) {
        assertThat(ValueText.instant(time.instant(Order.DMY, UTC)))
            .isBetween(
                Instant.parse("0000-12-31T00:00:00Z"), Instant.parse("+10000-01-02T00:00:00Z"));
      }
    }
  }

  private boolean parse(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return time.parse(bytes, 0, bytes.length);
  }
}
