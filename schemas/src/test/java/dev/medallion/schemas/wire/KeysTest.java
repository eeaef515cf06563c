package dev.medallion.schemas.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.ValueText;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class KeysTest {
  private static final ZoneId ZONE = ZoneId.of("America/Sao_Paulo");
  private static final ColumnType DECIMAL = ColumnType.decimal(38, 18);

  @Test
  void numbersAreEqualByValueAcrossTypes() {
    assertThat(key(ColumnType.INT, -7))
        .isEqualTo(key(ColumnType.LONG, -7L))
        .isEqualTo(key(ColumnType.DOUBLE, -7.0))
        .isEqualTo(key(DECIMAL, new BigDecimal("-7.00")))
        .isEqualTo(key(ColumnType.STRING, "-7"));
    assertThat(key(DECIMAL, new BigDecimal("0.10"))).isEqualTo(key(ColumnType.DOUBLE, 0.1));
    assertThat(key(DECIMAL, new BigDecimal("0.30000000000000004")))
        .isEqualTo(key(ColumnType.DOUBLE, 0.1 + 0.2));
    assertThat(key(ColumnType.DOUBLE, -0.0)).isEqualTo(key(ColumnType.DOUBLE, 0.0));
    assertThat(key(ColumnType.DOUBLE, Double.longBitsToDouble(0xfff8000000000123L)))
        .isEqualTo(key(ColumnType.DOUBLE, Double.NaN));
    assertThat(key(ColumnType.STRING, "-9223372036854775808"))
        .isEqualTo(key(ColumnType.LONG, Long.MIN_VALUE));
  }

  @Test
  void valuesThatAreOnlyCloseStayApart() {
    assertThat(
            List.of(
                key(ColumnType.LONG, null),
                key(ColumnType.LONG, 0L),
                key(ColumnType.LONG, Long.MAX_VALUE),
                key(ColumnType.LONG, Long.MAX_VALUE - 1),
                key(ColumnType.LONG, Long.MIN_VALUE),
                key(ColumnType.DOUBLE, 0x1p63),
                key(DECIMAL, new BigDecimal("0.1")),
                key(DECIMAL, new BigDecimal("0.10000000000000001")),
                key(ColumnType.STRING, ""),
                key(ColumnType.STRING, "-"),
                key(ColumnType.STRING, "00"),
                key(ColumnType.STRING, "-0"),
                key(ColumnType.STRING, "9223372036854775808"),
                key(ColumnType.BOOLEAN, false),
                key(ColumnType.DATE, 0),
                key(ColumnType.TIMESTAMP, 0L)))
        .doesNotHaveDuplicates();
  }

  @Test
  void dateEqualsTheStartOfItsDayEvenWhereMidnightWasSkipped() {
    for (LocalDate day : List.of(LocalDate.of(2024, 1, 31), LocalDate.of(2017, 10, 15))) {
      assertThat(key(ColumnType.DATE, (int) day.toEpochDay()))
          .isEqualTo(
              key(ColumnType.TIMESTAMP, ValueText.micros(day.atStartOfDay(ZONE).toInstant())));
    }
  }

  @Test
  void tuplesKeepTheirBoundaries() {
    ColumnType[] types = {ColumnType.STRING, ColumnType.STRING};
    int[] slots = {0, 1};
    Keys keys = new Keys(ZONE);
    assertThat(keys.of(types, slots, new Object[] {"ab", "c"}))
        .isNotEqualTo(keys.of(types, slots, new Object[] {"a", "bc"}));
  }

  /** Also checks that the value gives the same key when it is read from a record. */
  private static String key(ColumnType type, @Nullable Object value) {
    Keys keys = new Keys(ZONE);
    byte[] key = keys.of(new ColumnType[] {type}, new int[] {0}, new Object[] {value});
    RowCodec codec = new RowCodec(1, RowSchema.of(new Column("a", type)));
    AvroInput in = new AvroInput();
    in.begin(codec.encode(Envelope.PLAIN, new Object[] {value}));
    keys.reset();
    keys.addColumn(type, in);
    assertThat(keys.toByteArray()).isEqualTo(key);
    return HexFormat.of().formatHex(key);
  }
}
