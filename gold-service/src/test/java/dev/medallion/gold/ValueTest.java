package dev.medallion.gold;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.ColumnType;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class ValueTest {
  @Test
  void sortKeysOrderNumbersOfEveryTypeByValue() {
    List<Value> ascending =
        List.of(
            real(Double.NEGATIVE_INFINITY),
            decimal("-" + "9".repeat(38)),
            decimal("-" + "9".repeat(37) + "8"),
            new Value(ColumnType.LONG, Long.MIN_VALUE),
            new Value(ColumnType.INT, -1),
            real(-0.0),
            decimal("0.099999999999999999999"),
            real(0.1),
            decimal("0.100000000000000000001"),
            decimal("0.100000000000000000002"),
            new Value(ColumnType.LONG, Long.MAX_VALUE - 1),
            new Value(ColumnType.LONG, Long.MAX_VALUE),
            real(Double.POSITIVE_INFINITY),
            real(Double.NaN));
    assertThat(ascending.stream().map(ValueTest::key)).isSorted().doesNotHaveDuplicates();
    assertThat(key(decimal("0.10"))).isEqualTo(key(real(0.1)));
    assertThat(key(new Value(ColumnType.LONG, 1L << 52))).isEqualTo(key(real(0x1p52)));
  }

  @Test
  void textIsOrderedByItsUtf8Bytes() {
    Value beyondUtf16Order = new Value(ColumnType.STRING, Character.toString(0x1F600));
    assertThat(
            beyondUtf16Order.compareTo(
                ColumnType.STRING, Character.toString(0xFFFD), ZoneOffset.UTC))
        .isPositive();
  }

  private static String key(Value value) {
    return HexFormat.of().formatHex(value.sortKey(ZoneOffset.UTC));
  }

  private static Value real(double value) {
    return new Value(ColumnType.DOUBLE, value);
  }

  private static Value decimal(String value) {
    return new Value(ColumnType.decimal(38, 0), new BigDecimal(value));
  }
}
