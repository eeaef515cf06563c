package dev.medallion.schemas.wire.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class ColumnLocatorTest {
  private static final int TRIES = 5000;
  private static final List<ColumnType> TYPES =
      List.of(
          ColumnType.VOID,
          ColumnType.BOOLEAN,
          ColumnType.INT,
          ColumnType.LONG,
          ColumnType.DOUBLE,
          ColumnType.STRING,
          ColumnType.decimal(20, 2),
          ColumnType.array(ColumnType.LONG));

  private final Random random = new Random(1);

  @Test
  void eachColumnStartsWhereItWasWritten() {
    for (int i = 0; i < TRIES; i++) {
      List<ColumnType> types = randomTypes();
      AvroOutput out = new AvroOutput();
      List<Integer> starts = new ArrayList<>(List.of(0));
      for (ColumnType type : types) {
        out.writeColumn(type, randomValue(type));
        starts.add(out.size());
      }

      assertThat(located(types, out.toByteArray())).isEqualTo(starts);
    }
  }

  @Test
  void damagedRecordIsReadOrRefusedJustAsWhenEachColumnIsSkipped() {
    int refused = 0;
    for (int i = 0; i < TRIES; i++) {
      List<ColumnType> types = randomTypes();
      AvroOutput out = new AvroOutput();
      types.forEach(type -> out.writeColumn(type, randomValue(type)));
      byte[] record =
          Arrays.copyOf(out.toByteArray(), Math.max(1, out.size() + random.nextInt(-2, 2)));
      record[random.nextInt(record.length)] = (byte) random.nextInt();
      List<Integer> expected = skipped(types, record);
      refused += expected.isEmpty() ? 1 : 0;

      assertThat(located(types, record)).isEqualTo(expected);
    }
    assertThat(refused).isBetween(TRIES / 10, TRIES * 19 / 20);
  }

  /** Empty if the record is refused, here and below. */
  private static List<Integer> located(List<ColumnType> types, byte[] record) {
    ColumnLocator locator = new ColumnLocator(types);
    AvroInput in = new AvroInput();
    in.reset(record, 0);
    try {
      locator.locate(in);
    } catch (CorruptRecordException e) {
      return List.of();
    }
    return IntStream.rangeClosed(0, types.size()).mapToObj(locator::start).toList();
  }

  private static List<Integer> skipped(List<ColumnType> types, byte[] record) {
    AvroInput in = new AvroInput();
    in.reset(record, 0);
    List<Integer> starts = new ArrayList<>(List.of(0));
    try {
      for (ColumnType type : types) {
        in.skipColumn(type);
        starts.add(in.position());
      }
      in.end();
    } catch (CorruptRecordException e) {
      return List.of();
    }
    return starts;
  }

  private List<ColumnType> randomTypes() {
    return random.ints(random.nextInt(12), 0, TYPES.size()).mapToObj(TYPES::get).toList();
  }

  private @Nullable Object randomValue(ColumnType type) {
    long ofAnyLength = random.nextLong() >> random.nextInt(Long.SIZE);
    return switch (random.nextInt(5) == 0 ? ColumnType.Kind.VOID : type.kind()) {
      case BOOLEAN -> random.nextBoolean();
      case INT -> (int) ofAnyLength;
      case LONG -> ofAnyLength;
      case DOUBLE -> random.nextDouble();
      case STRING -> "x".repeat(random.nextInt(random.nextBoolean() ? 4 : 200));
      case DECIMAL -> BigDecimal.valueOf(ofAnyLength, 2);
      case ARRAY -> List.of(ofAnyLength, 1L);
      default -> null;
    };
  }
}
