package dev.medallion.lake.status;

import dev.medallion.runtime.meta.Counters;
import java.util.Locale;
import java.util.Map;

/** What became of the rows that a table took in. {@link Counters} gives each figure's meaning. */
public record Account(
    long in,
    long out,
    long duplicates,
    long filtered,
    long dropped,
    long quarantined,
    long superseded) {

  static Account of(Map<String, Long> counters) {
    return new Account(
        counters.getOrDefault(Counters.IN, 0L),
        counters.getOrDefault(Counters.OUT, 0L),
        counters.getOrDefault(Counters.DUPLICATES, 0L),
        counters.getOrDefault(Counters.FILTERED, 0L),
        counters.getOrDefault(Counters.DROPPED, 0L),
        counters.getOrDefault(Counters.QUARANTINED, 0L),
        counters.getOrDefault(Counters.SUPERSEDED, 0L));
  }

  /** Zero, except for a moment while the counts of one transaction are half committed. */
  public long unexplained() {
    return in - out - duplicates - filtered - dropped - quarantined - superseded;
  }

  /** Such as "1,000 in = 990 out + 10 duplicates", without the figures that are zero. */
  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%,d in = %,d out", in, out)
        + term(duplicates, Counters.DUPLICATES)
        + term(filtered, Counters.FILTERED)
        + term(dropped, Counters.DROPPED)
        + term(quarantined, Counters.QUARANTINED)
        + term(superseded, Counters.SUPERSEDED)
        + term(unexplained(), "unexplained");
  }

  private static String term(long rows, String name) {
    return rows == 0 ? "" : String.format(Locale.ROOT, " + %,d %s", rows, name);
  }
}
