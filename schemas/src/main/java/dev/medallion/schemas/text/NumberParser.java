package dev.medallion.schemas.text;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.io.NumberInput;
import com.fasterxml.jackson.core.io.NumberOutput;
import dev.medallion.schemas.text.Spelling.Mark;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a number, with either decimal mark, thousands separators or an exponent, and then says
 * which types hold it without loss. Plain numbers of up to 15 digits make no object.
 */
public final class NumberParser {
  /** Every decimal of this many digits survives the trip through a double. */
  private static final int SAFE_DIGITS = 15;

  private static final long[] TENS =
      LongStream.iterate(1, ten -> ten * 10).limit(SAFE_DIGITS + 1).toArray();
  private static final BigDecimal LEAST_LONG = BigDecimal.valueOf(Long.MIN_VALUE);
  private static final BigDecimal GREATEST_LONG = BigDecimal.valueOf(Long.MAX_VALUE);

  private boolean negative;
  private long digits;
  private int scale;
  private boolean marked;
  private boolean code;

  /** Set instead of the fields above when the number is not a plain one. */
  private @Nullable SpelledNumber spelled;

  /** Reads text that has no spaces around it. False when it is no number under this mark. */
  public boolean parse(byte[] bytes, int from, int to, Mark mark) {
    if (mark == Mark.UNKNOWN) {
      return parseEitherWay(bytes, from, to);
    }
    byte decimalMark = (byte) (mark == Mark.POINT ? '.' : ',');
    boolean minus = from < to && bytes[from] == '-';
    int first = minus ? from + 1 : from;
    int markAt = -1;
    long value = 0;
    int at = first;
    for (; at < to; at++) {
      int digit = bytes[at] - '0';
      if (digit >= 0 && digit <= 9) {
        value = value * 10 + digit;
      } else if (bytes[at] == decimalMark && markAt < 0) {
        markAt = at;
      } else {
        break;
      }
    }
    int count = at - first - (markAt < 0 ? 0 : 1);
    if (at < to || count == 0 || count > SAFE_DIGITS) {
      spelled = SpelledNumber.read(bytes, from, to, (char) decimalMark);
      return spelled != null;
    }
    spelled = null;
    negative = minus;
    digits = value;
    marked = markAt >= 0;
    scale = marked ? to - markAt - 1 : 0;
    code = bytes[first] == '0' && count - scale > 1;
    return true;
  }

  /** Whether it holds a point or a comma, so that the decimal mark matters. */
  public boolean isMarked() {
    return spelled == null ? marked : spelled.marked();
  }

  /** Whether it is written as an integer: 1, but not 1.0. */
  public boolean isWrittenWhole() {
    return spelled == null ? !marked : spelled.whole();
  }

  /**
   * Whether reading it as a number would lose something, as with the zeros of 007 or a telephone
   * number.
   */
  public boolean isCode() {
    return spelled == null ? code : spelled.code();
  }

  /** Whether it may as well be an address or an identifier: 192.168.100.200, 123 456 789. */
  public boolean resemblesCode() {
    return spelled != null && spelled.evenGroups();
  }

  public boolean fitsLong() {
    if (spelled == null) {
      return scale == 0 || digits % TENS[scale] == 0;
    }
    BigDecimal exact = spelled.exact();
    return exact != null
        && exact.compareTo(LEAST_LONG) >= 0
        && exact.compareTo(GREATEST_LONG) <= 0
        && (exact.scale() <= 0 || exact.stripTrailingZeros().scale() <= 0);
  }

  public long longValue() {
    if (spelled != null) {
      return requireNonNull(spelled.exact()).longValue();
    }
    long whole = scale == 0 ? digits : digits / TENS[scale];
    return negative ? -whole : whole;
  }

  public boolean fitsDouble() {
    if (spelled == null) {
      return true;
    }
    BigDecimal exact = spelled.exact();
    return exact == null || isSameNumber(doubleValue(), exact);
  }

  public double doubleValue() {
    if (spelled != null) {
      return NumberInput.parseDouble(spelled.plain(), true);
    }
    // Both operands are exact, so the one division rounds correctly.
    double size = (double) digits / (double) TENS[scale];
    return negative ? -size : size;
  }

  /** The exact value; null for NaN and the infinities. */
  public @Nullable BigDecimal decimalValue() {
    return spelled == null
        ? BigDecimal.valueOf(negative ? -digits : digits, scale)
        : spelled.exact();
  }

  /** Whether the double gives these digits back, printed at its shortest or at their length. */
  private static boolean isSameNumber(double value, BigDecimal digits) {
    if (!Double.isFinite(value)) {
      return false;
    }
    return (digits.precision() <= SAFE_DIGITS && Math.abs(value) >= Double.MIN_NORMAL)
        || shortest(value).compareTo(digits) == 0
        || new BigDecimal(value).round(new MathContext(digits.precision())).compareTo(digits) == 0;
  }

  /** The shortest decimal that reads back as this finite double. */
  public static BigDecimal shortest(double value) {
    return new BigDecimal(NumberOutput.toString(value, true));
  }

  private boolean parseEitherWay(byte[] bytes, int from, int to) {
    if (!parse(bytes, from, to, Mark.POINT)) {
      return parse(bytes, from, to, Mark.COMMA);
    }
    return !isMarked()
        || (!parse(bytes, from, to, Mark.COMMA) && parse(bytes, from, to, Mark.POINT));
  }
}
