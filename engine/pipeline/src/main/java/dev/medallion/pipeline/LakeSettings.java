package dev.medallion.pipeline;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How one table is kept in the lake. None of this decides its rows. Column names are as the file
 * spells them, so their letter case may differ from the table's.
 *
 * @param keepHistory how long old versions stay readable; null leaves that to the sink
 * @param location an absolute local path or a URL; null for the usual place in its layer's folder
 * @param descriptions by column
 */
public record LakeSettings(
    List<String> partitionBy,
    boolean changeDataFeed,
    @Nullable Duration keepHistory,
    @Nullable String location,
    @Nullable String description,
    Map<String, String> descriptions) {

  public static final LakeSettings DEFAULT = keeping(null);

  /** The defaults, but for how long old versions stay. */
  public static LakeSettings keeping(@Nullable Duration history) {
    return new LakeSettings(List.of(), false, history, null, null, Map.of());
  }
}
