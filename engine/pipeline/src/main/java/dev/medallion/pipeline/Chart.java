package dev.medallion.pipeline;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A chart of a gold table on the dashboard. */
public record Chart(
    @Nullable String title, Kind kind, Text x, List<Text> y, @Nullable ForEach forEach) {
  /** The values of {@code type}. */
  public enum Kind {
    LINE,
    BAR
  }

  /**
   * One small chart for each of the top values of a column.
   *
   * @param by the column whose sum ranks them; the first {@code y} when null
   */
  public record ForEach(Text column, int top, @Nullable Text by) {}
}
