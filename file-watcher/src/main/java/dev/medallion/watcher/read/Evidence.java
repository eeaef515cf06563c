package dev.medallion.watcher.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.ReadOptions;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.internal.Amount;
import dev.medallion.schemas.internal.Codes;
import dev.medallion.schemas.internal.NullValues;
import dev.medallion.schemas.text.NumberParser;
import dev.medallion.schemas.text.Spelling;
import dev.medallion.schemas.text.Spelling.Mark;
import dev.medallion.schemas.text.Spelling.Order;
import dev.medallion.schemas.text.Utf8Text;
import dev.medallion.watcher.read.Fields.Syntax;
import dev.medallion.watcher.read.internal.values.Doubt;
import dev.medallion.watcher.read.internal.values.PatternMatches;
import dev.medallion.watcher.read.internal.values.ShortDates.Verdict;
import dev.medallion.watcher.read.internal.values.ShortNumber;
import dev.medallion.watcher.read.internal.values.TimeEvidence;
import dev.medallion.watcher.read.internal.values.ValueRules;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the values of one column have shown of its type and its spelling. */
final class Evidence {
  private static final int BOOLEAN = 1;
  private static final int NUMBER = 2;
  private static final int TIME = 4;
  private static final int TEXT = 8;

  /** After this many words, a column is taken to hold no accountants' numbers. */
  private static final int MOST_WORDS = 100;

  private final NumberParser number = new NumberParser();
  private final TimeEvidence times;
  private final ValueRules rules;
  private final @Nullable PatternMatches patterns;
  private int kinds;
  private boolean marker;
  private int words;
  private boolean amount;

  private boolean whole;
  private boolean bareExponent;
  private boolean fraction;
  private boolean pastLong;
  private boolean pastDouble;
  private boolean surelyNumber;
  private boolean literalFractions;
  private long points;
  private long commas;
  private boolean marksHaveTied;
  private @Nullable Doubt pointDoubt;
  private @Nullable Doubt commaDoubt;

  Evidence() {
    this(ValueRules.of(ReadOptions.DETECT));
  }

  Evidence(ValueRules rules) {
    this(
        rules,
        new TimeEvidence(),
        rules.patterns().isEmpty() ? null : new PatternMatches(rules.patterns()));
  }

  private Evidence(ValueRules rules, TimeEvidence times, @Nullable PatternMatches patterns) {
    this.rules = rules;
    this.times = times;
    this.patterns = patterns;
  }

  static Evidence of(String value) {
    return of(value, ValueRules.of(ReadOptions.DETECT));
  }

  static Evidence of(String value, ValueRules rules) {
    Evidence evidence = new Evidence(rules);
    evidence.add(value);
    return evidence;
  }

  void add(String value) {
    byte[] bytes = value.getBytes(UTF_8);
    add(bytes, 0, bytes.length, Syntax.NONE, 1);
  }

  void add(byte[] bytes, int start, int end, Syntax syntax, long row) {
    if (syntax != Syntax.NONE || !addShortNumber(bytes, start, end)) {
      addAny(bytes, start, end, syntax, row);
    }
  }

  /** A quicker way to the same result for most values of a column that holds numbers. */
  private boolean addShortNumber(byte[] bytes, int from, int to) {
    if (kinds != NUMBER || !surelyNumber || rules.nulls() != null || patterns != null) {
      return false;
    }
    int kind = ShortNumber.kindOf(bytes, from, to);
    if (kind == ShortNumber.WHOLE) {
      whole = true;
      return true;
    }
    if (kind == ShortNumber.WITH_POINT && points > commas) {
      fraction = true;
      points++;
      return true;
    }
    return false;
  }

  private void addAny(byte[] bytes, int start, int end, Syntax syntax, long row) {
    int from = Utf8Text.trimStart(bytes, start, end);
    int to = Utf8Text.trimEnd(bytes, from, end);
    if (rules.nulls() != null && rules.nulls().includes(bytes, from, to)) {
      return;
    }
    int kind;
    if (from == to) {
      kind = syntax == Syntax.NONE ? 0 : TEXT;
    } else if (kinds == TIME && times.add(bytes, from, to, row)) {
      kind = TIME;
    } else if (addNumber(bytes, from, to, syntax, row)) {
      kind = syntax == Syntax.STRING ? TEXT : NUMBER;
    } else if (times.add(bytes, from, to, row)) {
      kind = TIME;
    } else {
      kind = addWord(bytes, from, to, syntax, row);
    }
    kinds |= kind;
    if (patterns != null && kind != 0) {
      patterns.add(bytes, from, to);
    }
  }

  /** One on which to try more values. */
  Evidence copy() {
    Evidence copy = new Evidence(rules, times.copy(), patterns == null ? null : patterns.copy());
    copy.kinds = kinds;
    copy.marker = marker;
    copy.words = words;
    copy.amount = amount;
    copy.whole = whole;
    copy.bareExponent = bareExponent;
    copy.fraction = fraction;
    copy.pastLong = pastLong;
    copy.pastDouble = pastDouble;
    copy.surelyNumber = surelyNumber;
    copy.literalFractions = literalFractions;
    copy.points = points;
    copy.commas = commas;
    copy.marksHaveTied = marksHaveTied;
    copy.pointDoubt = pointDoubt;
    copy.commaDoubt = commaDoubt;
    return copy;
  }

  /**
   * A value that changes whenever the column learns something, and never changes back. Values that
   * leave it equal need not be added at all, unless {@link #restsOnCounts} in the end. So it must
   * cover every field, but for the count of the commoner decimal mark.
   */
  List<Object> learned() {
    return List.of(
        List.of(kinds, marker, words, amount, whole, bareExponent, fraction),
        List.of(pastLong, pastDouble, surelyNumber, literalFractions),
        List.of(Long.signum(points - commas), Math.min(points, commas)),
        List.of(pointDoubt != null, commaDoubt != null),
        times.learned(),
        patterns == null ? List.of() : patterns.learned());
  }

  /** Whether one decimal mark has caught up with the other, which it might not with more values. */
  boolean restsOnCounts() {
    return marksHaveTied;
  }

  /**
   * The spelling that the column's own values prove. If they show both decimal marks, the commoner
   * one wins.
   */
  Spelling spelling() {
    return spelling(Order.UNKNOWN);
  }

  /** The same, where the options, other columns or earlier files have an order of dates. */
  Spelling spelling(Order expected) {
    Mark mark = points == commas ? Mark.UNKNOWN : points > commas ? Mark.POINT : Mark.COMMA;
    return isReadByPattern()
        ? new Spelling(mark, Order.UNKNOWN).withPatterns(rules.patterns())
        : new Spelling(mark, times.order(expected));
  }

  TimeEvidence times() {
    return times;
  }

  /** Whether its points are the format's, as in JSON, and so say nothing of how text is written. */
  boolean hasLiteralFractions() {
    return literalFractions;
  }

  /** Whether some dates are surely day-first and others surely month-first. */
  boolean mixesOrders() {
    return times.mixesOrders() && !isReadByPattern();
  }

  /** Whether it is text, whatever values follow. */
  boolean isText() {
    return (kinds & TEXT) != 0 && !isAllByPattern();
  }

  boolean isAllNumbers() {
    return kinds == NUMBER && surelyNumber && (points == 0 || commas == 0) && !isAllByPattern();
  }

  /** Whether it has nothing but null markers, which say nothing of its type. */
  boolean isAllMarkers() {
    return kinds == 0 && marker;
  }

  boolean isAllTimes() {
    return isReadByPattern()
        ? isAllByPattern()
        : kinds == TIME && (times.allFitDayOrMonthFirst() || times.yearFirst() == Verdict.LIKELY);
  }

  boolean isAllBooleans() {
    return kinds == BOOLEAN;
  }

  Mark markBy(DecimalConvention convention) {
    return convention.mark(pointDoubt != null, commaDoubt != null);
  }

  @Nullable Doubt markDoubt() {
    return commaDoubt != null ? commaDoubt : pointDoubt;
  }

  @Nullable Doubt orderDoubt() {
    return isReadByPattern() ? null : times.doubt();
  }

  /** The narrowest type that holds every value, read in this spelling, without loss. */
  ColumnType type(Spelling spelling) {
    if (patterns != null && patterns.all()) {
      return patterns.type();
    }
    if (isAllNumbers() && (spelling.mark() != Mark.UNKNOWN || markDoubt() == null)) {
      if (fraction || (spelling.mark() == Mark.POINT ? pointDoubt : commaDoubt) != null) {
        return pastDouble ? ColumnType.STRING : ColumnType.DOUBLE;
      }
      if (bareExponent) {
        // Among whole numbers, 52e1 is a code.
        return whole || pastDouble ? ColumnType.STRING : ColumnType.DOUBLE;
      }
      return pastLong ? ColumnType.STRING : ColumnType.LONG;
    }
    if (kinds == TIME && !isReadByPattern() && times.allFit(spelling.order())) {
      return times.type();
    }
    if (kinds == 0 && !marker) {
      return ColumnType.VOID;
    }
    return isAllBooleans() ? ColumnType.BOOLEAN : ColumnType.STRING;
  }

  private boolean isReadByPattern() {
    return patterns != null && patterns.any();
  }

  private boolean isAllByPattern() {
    return patterns != null && patterns.all();
  }

  private int addWord(byte[] bytes, int from, int to, Syntax syntax, long row) {
    if (Utf8Text.spells(bytes, from, to, "true") || Utf8Text.spells(bytes, from, to, "false")) {
      return syntax == Syntax.STRING ? TEXT : BOOLEAN;
    }
    if (rules.nulls() == null && NullValues.MARKERS.includes(bytes, from, to)) {
      marker = true;
      return 0;
    }
    // The column stays text, but once it is declared a number, its decimal mark must be known.
    if (words < MOST_WORDS && !(amount && points != commas)) {
      Amount read = Amount.read(new String(bytes, from, to - from, UTF_8));
      byte[] digits = read == null ? new byte[0] : read.number().getBytes(UTF_8);
      if (addNumber(digits, 0, digits.length, syntax, row)) {
        amount = true;
      } else {
        words++;
      }
    }
    return TEXT;
  }

  private boolean addNumber(byte[] bytes, int from, int to, Syntax syntax, long row) {
    Mark mark = commas > points && syntax != Syntax.LITERAL ? Mark.COMMA : Mark.POINT;
    Mark other = mark == Mark.POINT ? Mark.COMMA : Mark.POINT;
    if (!number.parse(bytes, from, to, mark)) {
      if (!number.parse(bytes, from, to, other)) {
        return false;
      }
      mark = other;
    } else if (points == commas && number.isMarked() && syntax != Syntax.LITERAL) {
      if (number.parse(bytes, from, to, other)) {
        addDoubtfulNumber(bytes, from, to, row);
        return true;
      }
      number.parse(bytes, from, to, mark);
    }
    if (number.isMarked() && !number.resemblesCode()) {
      points += mark == Mark.POINT ? 1 : 0;
      commas += mark == Mark.COMMA ? 1 : 0;
      marksHaveTied |= points == commas;
      literalFractions |= syntax == Syntax.LITERAL;
    }
    if (number.isWrittenWhole()) {
      whole = true;
      pastLong |= !number.fitsLong();
    } else if (!number.isMarked()
        && syntax != Syntax.LITERAL
        && Codes.hasBareExponent(bytes, from, to)) {
      bareExponent = true;
    } else {
      fraction = true;
    }
    pastDouble = pastDouble || !number.fitsDouble();
    surelyNumber |= !number.resemblesCode();
    kinds |= number.isCode() ? TEXT : 0;
    return true;
  }

  /** Notes a number such as 1.234 or 1,234, which is valid under either decimal mark. */
  private void addDoubtfulNumber(byte[] bytes, int from, int to, long row) {
    surelyNumber = true;
    boolean holdsPoint = IntStream.range(from, to).anyMatch(at -> bytes[at] == '.');
    if (holdsPoint && pointDoubt == null) {
      pointDoubt = Doubt.of(bytes, from, to, row);
    } else if (!holdsPoint && commaDoubt == null) {
      commaDoubt = Doubt.of(bytes, from, to, row);
    }
  }
}
