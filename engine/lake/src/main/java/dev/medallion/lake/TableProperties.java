package dev.medallion.lake;

import dev.medallion.pipeline.LakeSettings;
import dev.medallion.schemas.Column;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The properties by which a table's {@link LakeSettings} reach Delta. They also record what came
 * from the pipeline file, so that it goes with its key, while what another program has set stays.
 */
public final class TableProperties {
  private static final String CHANGE_DATA_FEED = "delta.enableChangeDataFeed";
  private static final List<String> RETENTIONS =
      List.of("delta.logRetentionDuration", "delta.deletedFileRetentionDuration");

  /** The names of Delta's own properties that the pipeline file has set, with commas between. */
  private static final String SET_BY_FILE = "medallion.settings";

  /** The table's description. That of a column has a dot and the column's name after this. */
  private static final String DESCRIPTION = "medallion.description";

  private TableProperties() {}

  /** The same properties, but with these settings in place of earlier ones. */
  public static Map<String, String> with(Map<String, String> properties, LakeSettings settings) {
    Map<String, String> deltas = new TreeMap<>();
    if (settings.changeDataFeed()) {
      deltas.put(CHANGE_DATA_FEED, "true");
    }
    Duration history = settings.keepHistory();
    if (history != null) {
      RETENTIONS.forEach(name -> deltas.put(name, interval(history)));
    }
    Map<String, String> all = new HashMap<>(properties);
    List.of(properties.getOrDefault(SET_BY_FILE, "").split(",")).forEach(all::remove);
    all.keySet().removeIf(TableProperties::recordsSettings);
    all.putAll(deltas);
    if (!deltas.isEmpty()) {
      all.put(SET_BY_FILE, String.join(",", deltas.keySet()));
    }
    if (settings.description() != null) {
      all.put(DESCRIPTION, settings.description());
    }
    settings.descriptions().forEach((column, text) -> all.put(descriptionOf(column), text));
    return all;
  }

  /** Whether a property is one of the records that {@link #with} needs in order to undo itself. */
  public static boolean recordsSettings(String name) {
    return name.equals(SET_BY_FILE) || name.startsWith(DESCRIPTION);
  }

  public static boolean hasChangeDataFeed(Map<String, String> properties) {
    return Boolean.parseBoolean(properties.get(CHANGE_DATA_FEED));
  }

  /**
   * The comment that a table or column has once its properties have changed.
   *
   * @param column null for the table itself
   * @param comment the one that it has now, which may be another program's
   */
  static @Nullable String comment(
      @Nullable String column,
      @Nullable String comment,
      Map<String, String> before,
      Map<String, String> after) {
    String name = column == null ? DESCRIPTION : descriptionOf(column);
    return after.getOrDefault(name, Objects.equals(comment, before.get(name)) ? null : comment);
  }

  private static String descriptionOf(String column) {
    return DESCRIPTION + "." + Column.fold(column);
  }

  private static String interval(Duration time) {
    return time.equals(Duration.ofDays(time.toDays()))
        ? "interval " + time.toDays() + " days"
        : "interval " + time.plusMillis(999).toSeconds() + " seconds";
  }
}
