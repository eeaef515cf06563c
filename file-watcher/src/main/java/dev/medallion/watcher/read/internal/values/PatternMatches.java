package dev.medallion.watcher.read.internal.values;

import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.internal.ColumnTimes;
import dev.medallion.schemas.internal.PatternParser;
import dev.medallion.schemas.text.TimeParser;
import java.util.List;

/** How the values of one column fare under {@code date_format} and {@code timestamp_format}. */
public final class PatternMatches {
  /** After this many other values and no match, the patterns are taken to be for other columns. */
  private static final int PATIENCE = 100;

  private final List<String> spelled;
  private final PatternParser patterns;
  private final TimeParser time = new TimeParser();
  private long matches;
  private long others;
  private boolean timeOfDay;

  public PatternMatches(List<String> patterns) {
    this.spelled = patterns;
    this.patterns = new PatternParser(patterns);
  }

  /** One on which to try more values. */
  public PatternMatches copy() {
    PatternMatches copy = new PatternMatches(spelled);
    copy.matches = matches;
    copy.others = others;
    copy.timeOfDay = timeOfDay;
    return copy;
  }

  /** Changes with each value that matters. */
  public List<Object> learned() {
    return List.of(any(), any() ? Math.min(others, 1) : others, timeOfDay);
  }

  public void add(byte[] bytes, int from, int to) {
    if (matches == 0 && others >= PATIENCE) {
      return;
    }
    if (patterns.parse(bytes, from, to)) {
      matches++;
      timeOfDay |= patterns.hasTime();
    } else if (time.parse(bytes, from, to) && ColumnTimes.isPlain(time)) {
      timeOfDay |= time.hasTime();
    } else {
      others++;
    }
  }

  /** Whether the patterns read any value. */
  public boolean any() {
    return matches > 0;
  }

  /** Whether they read all, but for dates such as 2024-01-31 that need no pattern. */
  public boolean all() {
    return matches > 0 && others == 0;
  }

  public ColumnType type() {
    return timeOfDay ? ColumnType.TIMESTAMP : ColumnType.DATE;
  }
}
