package dev.medallion.operators.internal.aggregate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.ColumnType;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class TypedValueTest {
  @Test
  void sortKeysOrderNumbersOfEveryTypeByValue() {
    List<TypedValue> ascending =
        List.of(
            real(Double.NEGATIVE_INFINITY),
            decimal("-" + "9".repeat(38)),
            decimal("-" + "9".repeat(37) + "8"),
            new TypedValue(ColumnType.LONG, Long.MIN_VALUE),
            new TypedValue(ColumnType.INT, -1),
            real(-0.0),
            decimal("0.099999999999999999999"),
            real(0.1),
            decimal("0.100000000000000000001"),
            decimal("0.100000000000000000002"),
            new TypedValue(ColumnType.LONG, Long.MAX_VALUE - 1),
            new TypedValue(ColumnType.LONG, Long.MAX_VALUE),
            real(Double.POSITIVE_INFINITY),
            real(Double.NaN));
    assertThat(ascending.stream().map(TypedValueTest::key)).isSorted().doesNotHaveDuplicates();
    assertThat(key(decimal("0.10"))).isEqualTo(key(real(0.1)));
    assertThat(key(new TypedValue(ColumnType.LONG, 1L << 52))).isEqualTo(key(real(0x1p52)));
  }

  @Test
  void textIsOrderedByItsUtf8Bytes() {
    TypedValue beyondUtf16Order = new TypedValue(ColumnType.STRING, Character.toString(0x1F600));
    assertThat(
            beyondUtf16Order.compareTo(
                ColumnType.STRING, Character.toString(0xFFFD), ZoneOffset.UTC))
        .isPositive();
  }

  private static String key(TypedValue value) {
    return HexFormat.of().formatHex(value.sortKey(ZoneOffset.UTC));
  }

  private static TypedValue real(double value) {
    return new TypedValue(ColumnType.DOUBLE, value);
  }

  private static TypedValue decimal(String value) {
    return new TypedValue(ColumnType.decimal(38, 0), new BigDecimal(value));
  }
}
