package dev.medallion.schemas;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The type of a column. Precision and scale are zero unless it is a decimal. */
public record ColumnType(Kind kind, int precision, int scale) {
  /** The families of types, each with the Java class of its values. */
  public enum Kind {
    /** No value has been seen yet, so every value is null. */
    VOID,
    /** {@link Boolean}. */
    BOOLEAN,
    /** {@link Integer}. */
    INT,
    /** {@link Long}. */
    LONG,
    /** {@link Double}. */
    DOUBLE,
    /** {@link BigDecimal}, at exactly the type's scale. */
    DECIMAL,
    /** {@link String}. */
    STRING,
    /** {@link Integer}: days since 1970-01-01. */
    DATE,
    /** {@link Long}: microseconds since 1970-01-01T00:00Z. */
    TIMESTAMP,
    /** {@code byte[]}. */
    BINARY
  }

  public static final int MAX_PRECISION = 38;
  public static final ColumnType VOID = new ColumnType(Kind.VOID, 0, 0);
  public static final ColumnType BOOLEAN = new ColumnType(Kind.BOOLEAN, 0, 0);
  public static final ColumnType INT = new ColumnType(Kind.INT, 0, 0);
  public static final ColumnType LONG = new ColumnType(Kind.LONG, 0, 0);
  public static final ColumnType DOUBLE = new ColumnType(Kind.DOUBLE, 0, 0);
  public static final ColumnType STRING = new ColumnType(Kind.STRING, 0, 0);
  public static final ColumnType DATE = new ColumnType(Kind.DATE, 0, 0);
  public static final ColumnType TIMESTAMP = new ColumnType(Kind.TIMESTAMP, 0, 0);
  public static final ColumnType BINARY = new ColumnType(Kind.BINARY, 0, 0);

  private static final Pattern DECIMAL =
      Pattern.compile("decimal\\s*\\(\\s*(\\d{1,3})\\s*(?:,\\s*(\\d{1,3})\\s*)?\\)");

  public ColumnType {
    if (kind == Kind.DECIMAL
        && (precision < 1 || precision > MAX_PRECISION || scale < 0 || scale > precision)) {
      throw new IllegalArgumentException(
          "decimal(%d,%d) needs a precision from 1 to 38 and a scale from 0 to the precision"
              .formatted(precision, scale));
    }
  }

  public static ColumnType decimal(int precision, int scale) {
    return new ColumnType(Kind.DECIMAL, precision, scale);
  }

  /** Reads what {@link #toString} writes, in any letter case. Empty for an unknown name. */
  public static Optional<ColumnType> parse(String text) {
    String name = text.strip().toLowerCase(Locale.ROOT);
    Matcher decimal = DECIMAL.matcher(name);
    if (decimal.matches()) {
      int scale = decimal.group(2) == null ? 0 : Integer.parseInt(decimal.group(2));
      return Optional.of(decimal(Integer.parseInt(decimal.group(1)), scale));
    }
    return Stream.of(VOID, BOOLEAN, INT, LONG, DOUBLE, STRING, DATE, TIMESTAMP, BINARY)
        .filter(type -> type.toString().equals(name))
        .findFirst();
  }

  public boolean isNumeric() {
    return kind == Kind.INT || kind == Kind.LONG || kind == Kind.DOUBLE || kind == Kind.DECIMAL;
  }

  public boolean isTemporal() {
    return kind == Kind.DATE || kind == Kind.TIMESTAMP;
  }

  /** The type that Spark gives a union of the two, or empty when they cannot meet. */
  public Optional<ColumnType> meet(ColumnType other) {
    if (equals(other) || other.kind == Kind.VOID) {
      return Optional.of(this);
    }
    if (kind == Kind.VOID) {
      return Optional.of(other);
    }
    if (isNumeric() && other.isNumeric()) {
      return Optional.of(widerNumber(other));
    }
    if (isTemporal() && other.isTemporal()) {
      return Optional.of(TIMESTAMP);
    }
    ColumnType notText = kind == Kind.STRING ? other : this;
    boolean oneIsText = kind == Kind.STRING || other.kind == Kind.STRING;
    return oneIsText && (notText.isNumeric() || notText.isTemporal())
        ? Optional.of(STRING)
        : Optional.empty();
  }

  private ColumnType widerNumber(ColumnType other) {
    if (kind == Kind.DOUBLE || other.kind == Kind.DOUBLE) {
      return DOUBLE;
    }
    if (kind != Kind.DECIMAL && other.kind != Kind.DECIMAL) {
      return LONG;
    }
    int whole = Math.max(wholeDigits(), other.wholeDigits());
    int fraction = Math.min(Math.max(scale, other.scale), MAX_PRECISION - whole);
    return decimal(whole + fraction, fraction);
  }

  private int wholeDigits() {
    return kind == Kind.INT ? 10 : kind == Kind.LONG ? 20 : precision - scale;
  }

  @Override
  public String toString() {
    return kind == Kind.DECIMAL
        ? "decimal(" + precision + "," + scale + ")"
        : kind.name().toLowerCase(Locale.ROOT);
  }
}
