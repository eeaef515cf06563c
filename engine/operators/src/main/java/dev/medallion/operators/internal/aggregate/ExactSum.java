package dev.medallion.operators.internal.aggregate;

import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;

/**
 * A sum with no rounding error, so that it is the same in any order and a value that is taken back
 * leaves no trace. Doubles are held as a few doubles that do not overlap (Shewchuk's expansions).
 */
final class ExactSum {
  /** Between these, neither a square nor a sum of squares can overflow or lose low bits. */
  private static final double HUGE = 1e140;

  private static final double TINY = 1e-130;
  private static final double[] NO_PARTS = {};

  private double[] parts = NO_PARTS;
  private int size;
  private long whole;
  private BigDecimal rest = BigDecimal.ZERO;

  /** The value must be finite. */
  void add(double value) {
    if (Math.abs(value) > HUGE) {
      add(new BigDecimal(value));
    } else {
      grow(value);
    }
  }

  void addSquare(double value, int sign) {
    double magnitude = Math.abs(value);
    if (magnitude > HUGE || (magnitude < TINY && magnitude > 0)) {
      add(new BigDecimal(value).pow(2), sign);
    } else {
      double square = value * value;
      grow(sign * square);
      grow(sign * Math.fma(value, value, -square));
    }
  }

  void add(long value, int sign) {
    long sum = whole + value * sign;
    if (value == Long.MIN_VALUE || ((whole ^ sum) & ((value * sign) ^ sum)) < 0) {
      add(BigDecimal.valueOf(value), sign);
    } else {
      whole = sum;
    }
  }

  void add(BigDecimal value, int sign) {
    rest = sign > 0 ? rest.add(value) : rest.subtract(value);
  }

  BigDecimal value() {
    for (int i = 0; i < size; i++) {
      add(new BigDecimal(parts[i]));
    }
    if (whole != 0) {
      add(BigDecimal.valueOf(whole));
    }
    size = 0;
    whole = 0;
    return rest;
  }

  void write(AvroOutput out) {
    BigDecimal sum = value();
    out.writeLong(sum.scale());
    out.writeBytes(sum.unscaledValue().toByteArray());
  }

  /** Adds a sum that was written. */
  void merge(AvroInput in) {
    int scale = (int) in.readLong();
    add(new BigDecimal(new BigInteger(in.readBytes()), scale));
  }

  private void add(BigDecimal value) {
    add(value, 1);
  }

  private void grow(double value) {
    double carry = value;
    int kept = 0;
    for (int i = 0; i < size; i++) {
      double part = parts[i];
      double sum = carry + part;
      double fromPart = sum - carry;
      double error = (carry - (sum - fromPart)) + (part - fromPart);
      if (error != 0) {
        parts[kept++] = error;
      }
      carry = sum;
    }
    if (kept == parts.length) {
      parts = Arrays.copyOf(parts, kept * 2 + 3);
    }
    parts[kept] = carry;
    size = kept + 1;
  }
}
