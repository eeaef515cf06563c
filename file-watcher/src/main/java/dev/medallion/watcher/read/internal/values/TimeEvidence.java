package dev.medallion.watcher.read.internal.values;

import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.text.Spelling.Order;
import dev.medallion.schemas.text.TimeParser;
import dev.medallion.watcher.read.internal.values.ShortDates.Verdict;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the dates and times of one column have shown of their order. */
public final class TimeEvidence {
  private final TimeParser time = new TimeParser(Order.YMD);
  private boolean timeOfDay;
  private boolean dayFirst;
  private boolean monthFirst;
  private @Nullable Doubt doubt;

  /** Whether a date such as 03/04/2024 has come, which year-first does not settle. */
  private boolean doubtsFullYear;

  /** Whether a text such as 99/12/31 has come, which is a date only if the year is first. */
  private boolean needsYearFirst;

  private @Nullable ShortDates shortDates;
  private @Nullable Doubt firstShortDate;

  /** Notes a text that is a date in some order. False for any other. */
  public boolean add(byte[] bytes, int from, int to, long row) {
    if (!time.parse(bytes, from, to)) {
      return false;
    }
    timeOfDay |= time.hasTime();
    boolean isShort = time.shortForm() != TimeParser.ShortForm.NONE;
    if (isShort) {
      if (shortDates == null) {
        shortDates = new ShortDates();
        firstShortDate = Doubt.of(bytes, from, to, row);
      }
      shortDates.add(time);
    }
    boolean fitsDayFirst = time.fits(Order.DMY);
    boolean fitsMonthFirst = time.fits(Order.MDY);
    dayFirst |= fitsDayFirst && !fitsMonthFirst;
    monthFirst |= fitsMonthFirst && !fitsDayFirst;
    if (!fitsDayFirst && !fitsMonthFirst) {
      needsYearFirst = true;
    } else if (!time.fits(Order.UNKNOWN)) {
      doubtsFullYear |= !isShort;
      doubt = doubt == null ? Doubt.of(bytes, from, to, row) : doubt;
    }
    return true;
  }

  /** One on which to try more dates. Any with a year of two digits is news to it. */
  public TimeEvidence copy() {
    TimeEvidence copy = new TimeEvidence();
    copy.timeOfDay = timeOfDay;
    copy.dayFirst = dayFirst;
    copy.monthFirst = monthFirst;
    copy.doubt = doubt;
    copy.doubtsFullYear = doubtsFullYear;
    copy.needsYearFirst = needsYearFirst;
    return copy;
  }

  /** Changes with each date that matters, as all with a year of two digits do. */
  public List<Object> learned() {
    return List.of(
        timeOfDay,
        dayFirst,
        monthFirst,
        doubt != null,
        doubtsFullYear,
        needsYearFirst,
        shortDates == null ? 0 : shortDates.count());
  }

  /**
   * The order that its own dates show.
   *
   * @param expected by the options, other columns or earlier files. It decides whether the year is
   *     first wherever the dates allow that
   */
  public Order order(Order expected) {
    Order usual = dayFirst == monthFirst ? Order.UNKNOWN : dayFirst ? Order.DMY : Order.MDY;
    if (shortDates == null) {
      return usual;
    }
    if (expected == Order.YMD) {
      return shortDates.mostFitYearFirst() ? Order.YMD : usual;
    }
    boolean open = expected == Order.UNKNOWN || (usual != Order.UNKNOWN && usual != expected);
    return open && yearFirst() == Verdict.LIKELY ? Order.YMD : usual;
  }

  public Verdict yearFirst() {
    return shortDates == null ? Verdict.NO : shortDates.judge();
  }

  /** Whether it has years of two digits, and all of them could stand first. */
  public boolean allowsYearFirst() {
    return shortDates != null && shortDates.allFitYearFirst();
  }

  /** Whether some dates are surely day-first and others surely month-first. */
  public boolean mixesOrders() {
    return dayFirst && monthFirst;
  }

  /** Whether they are all dates when the day, or else the month, is taken to be first. */
  public boolean allFitDayOrMonthFirst() {
    return !mixesOrders() && !needsYearFirst;
  }

  public boolean allFit(Order order) {
    if (order == Order.YMD && shortDates != null) {
      return shortDates.allFitYearFirst() && !doubtsFullYear;
    }
    return allFitDayOrMonthFirst() && (order == Order.DMY || order == Order.MDY || doubt == null);
  }

  /** The first date that fits both day-first and month-first. */
  public @Nullable Doubt doubt() {
    return doubt;
  }

  public @Nullable Doubt firstShortDate() {
    return firstShortDate;
  }

  public ColumnType type() {
    return timeOfDay ? ColumnType.TIMESTAMP : ColumnType.DATE;
  }
}
