package dev.medallion.watcher.read.internal.values;

import dev.medallion.schemas.text.Spelling.Order;
import dev.medallion.schemas.text.TimeParser;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.Set;

/**
 * Weighs whether the dates of a column start with their year. 24/03/30, 24/03/31 and 24/04/01 are
 * three days in a row that way, and lie in three decades the other. Dates in a file tend to be
 * close to each other and to the present, and are seldom far in the future.
 */
public final class ShortDates {
  /** How likely it is that the year comes first. */
  public enum Verdict {
    NO,
    /** About as likely as not. */
    PERHAPS,
    LIKELY
  }

  private static final int YEAR = 366;

  /** A fixed day in place of the clock, so that a file is read alike whenever it is loaded. */
  private static final int PRESENT = (int) LocalDate.of(2027, 1, 1).toEpochDay();

  /** In later years, the first number of a year-first date is too large for a day. */
  private static final int LAST_UNCLEAR_DAY = (int) LocalDate.of(2031, 12, 31).toEpochDay();

  /** So many different dates are no coincidence. */
  private static final int MANY = 8;

  /** The dates in one reading, in the order of their rows. */
  private static final class Series {
    long count;
    long travelled;
    int least = Integer.MAX_VALUE;
    int greatest = Integer.MIN_VALUE;
    int last;
    boolean rises;
    boolean falls;

    void add(TimeParser date, Order order) {
      if (date.fits(order)) {
        int day = date.day(order);
        if (count++ > 0) {
          travelled += Math.abs(day - last);
          rises |= day > last;
          falls |= day < last;
        }
        last = day;
        least = Math.min(least, day);
        greatest = Math.max(greatest, day);
      }
    }

    int years() {
      return (greatest - least) / YEAR;
    }

    boolean isSorted() {
      return !rises || !falls;
    }
  }

  private final Series yearFirst = new Series();
  private final Series dayFirst = new Series();
  private final Series monthFirst = new Series();
  private final Set<Integer> distinct = new HashSet<>();
  private long count;
  private boolean loose;

  /** Notes a date that has a {@link TimeParser#shortForm}. */
  public void add(TimeParser date) {
    count++;
    loose |= date.shortForm() == TimeParser.ShortForm.LOOSE;
    yearFirst.add(date, Order.YMD);
    dayFirst.add(date, Order.DMY);
    monthFirst.add(date, Order.MDY);
    if (distinct.size() < MANY && date.fits(Order.YMD)) {
      distinct.add(yearFirst.last);
    }
  }

  long count() {
    return count;
  }

  public boolean allFitYearFirst() {
    return yearFirst.count == count;
  }

  /** One slip among many does not disprove an order that is expected. */
  public boolean mostFitYearFirst() {
    return 2 * yearFirst.count > count;
  }

  public Verdict judge() {
    if (count == 0 || loose || !allFitYearFirst()) {
      return Verdict.NO;
    }
    if (dayFirst.count < count) {
      // Some have no other reading, as 99/12/31. Or a few are slips among day-first ones.
      boolean slip = 2 * dayFirst.count >= count && yearFirst.years() >= 5;
      return yearFirst.greatest > LAST_UNCLEAR_DAY || slip ? Verdict.NO : Verdict.LIKELY;
    }
    Series usual =
        monthFirst.count == count && monthFirst.travelled < dayFirst.travelled
            ? monthFirst
            : dayFirst;
    Verdict verdict = isStartOrEndOfPeriod() ? Verdict.NO : compare(usual);
    // As 28/02/29 and 28/02/30, which lie in the future either way.
    boolean mayBeDueDates = yearFirst.greatest > PRESENT + YEAR && usual.years() < 10;
    return verdict == Verdict.LIKELY && mayBeDueDates ? Verdict.PERHAPS : verdict;
  }

  private Verdict compare(Series usual) {
    // How much further from the present the last date lies if the year comes first.
    int older = Math.abs(PRESENT - yearFirst.greatest) - Math.abs(PRESENT - usual.greatest);
    boolean recent = older <= 2 * YEAR;
    if (distinct.size() == 1 || usual.travelled < 10 * yearFirst.travelled) {
      return recent && 3 * usual.travelled >= yearFirst.travelled ? Verdict.PERHAPS : Verdict.NO;
    }
    if (usual.greatest > PRESENT + YEAR && (recent || usual.years() >= 10)) {
      return Verdict.LIKELY;
    }
    // As 25/12/21, 25/12/22 and 25/12/23.
    boolean fewRecentYears = usual.years() < 10 && older > -8 * YEAR && distinct.size() < MANY;
    boolean jumpsOverDecades = usual.years() >= 20 && !usual.isSorted();
    return (recent && !fewRecentYears) || jumpsOverDecades ? Verdict.LIKELY : Verdict.PERHAPS;
  }

  /** As 31/12/21 and 31/12/22, or 01/04/19 and 01/04/23. */
  private boolean isStartOrEndOfPeriod() {
    LocalDate first = LocalDate.ofEpochDay(dayFirst.least);
    LocalDate yearly = LocalDate.ofEpochDay(yearFirst.least).withDayOfMonth(1);
    return LocalDate.ofEpochDay(yearFirst.greatest).withDayOfMonth(1).equals(yearly)
        && (first.getDayOfMonth() == 1 || first.getDayOfMonth() == first.lengthOfMonth());
  }
}
