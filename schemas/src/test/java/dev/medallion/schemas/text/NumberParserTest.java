package dev.medallion.schemas.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.text.Spelling.Mark;
import java.math.BigDecimal;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NumberParserTest {
  private final NumberParser number = new NumberParser();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      12           | POINT   | 12
      -7.25        | POINT   | -7.25
      −7.25        | POINT   | -7.25
      +.5          | POINT   | 0.5
      1.5E-3       | POINT   | 0.0015
      1,234,567.50 | POINT   | 1234567.5
      12,34,567    | POINT   | 1234567
      1'234.5      | POINT   | 1234.5
      1.234,5      | COMMA   | 1234.5
      1 234,5      | COMMA   | 1234.5
      1,234        | COMMA   | 1.234
      1,234        | POINT   | 1234
      0,234        | UNKNOWN | 0.234
      1.5          | UNKNOWN | 1.5
      """)
  void readsEachSpelling(String text, Mark mark, BigDecimal value) {
    assertThat(parse(text, mark)).isTrue();
    assertThat(number.decimalValue()).isEqualByComparingTo(value);
    assertThat(number.doubleValue()).isEqualTo(value.doubleValue());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "-",
        ".",
        "1,23",
        "1234,567",
        "1.2.3",
        "1e",
        "e5",
        "0x1F",
        "1d",
        "1-2",
        "Nan",
        "1,5"
      })
  void turnsAwayWhatIsNoNumber(String text) {
    assertThat(parse(text, Mark.POINT)).isFalse();
  }

  @Test
  void doesNotGuessTheMark() {
    assertThat(parse("1,234", Mark.UNKNOWN)).isFalse();
    assertThat(parse("1.234", Mark.UNKNOWN)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "1.0, true, true",
    "1e3, true, true",
    "1.5, false, true",
    "NaN, false, true",
    "9223372036854775807, true, false",
    "9223372036854775809, false, false",
    "9007199254740993, true, false",
    "0.30000000000000004, false, true",
    "0.10000000000000001, false, true",
    "3.14159265358979323846, false, false",
    "1e999, false, false",
    "1e-999, false, false"
  })
  void knowsWhichTypesLoseNothing(String text, boolean fitsLong, boolean fitsDouble) {
    assertThat(parse(text, Mark.POINT)).isTrue();
    assertThat(List.of(number.fitsLong(), number.fitsDouble()))
        .containsExactly(fitsLong, fitsDouble);
  }

  @Test
  void everyPrintedDoubleReadsBackTheSame() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      double value =
          i % 2 == 0
              ? Double.longBitsToDouble(random.nextLong())
              : BigDecimal.valueOf(random.nextLong() % 1_000_000_000_000L, random.nextInt(12))
                  .doubleValue();
      String text = Double.isFinite(value) ? NumberParser.shortest(value).toString() : "" + value;
      assertThat(parse(text, Mark.POINT) && number.fitsDouble()).as(text).isTrue();
      assertThat(Double.valueOf(number.doubleValue())).isEqualTo(Double.valueOf(value));
    }
  }

  @Test
  void anyTextIsTurnedAwayOrGivesOneValueInEveryType() {
    Random random = new Random(2);
    String alphabet = "000112959.,,. -+eE'\u00a0−nf";
    int numbers = 0;
    for (int i = 0; i < 100_000; i++) {
      String text =
          random
              .ints(random.nextInt(12), 0, alphabet.length())
              .mapToObj(at -> alphabet.substring(at, at + 1))
              .collect(Collectors.joining());
      if (parse(text, Mark.values()[i % 3])) {
        numbers++;
        BigDecimal exact = number.decimalValue();
        assertThat(number.doubleValue() + 0.0).as(text).isEqualTo(exact.doubleValue() + 0.0);
        assertThat(!number.fitsLong() || number.longValue() == exact.longValueExact())
            .as(text)
            .isTrue();
      }
    }
    assertThat(numbers).isGreaterThan(5_000);
  }

  private boolean parse(String text, Mark mark) {
    byte[] bytes = text.getBytes(UTF_8);
    return number.parse(bytes, 0, bytes.length, mark);
  }
}
