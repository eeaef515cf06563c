package dev.medallion.pipeline.file;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys of each kind of section. A test checks that pipeline.schema.json has the same ones. */
enum SectionKeys {
  PIPELINE(
      "name lake state timezone trigger kafka storage limits bronze silver gold export notify environments keep_history"),
  ENVIRONMENT(
      "name lake state timezone trigger kafka storage limits bronze silver gold export notify keep_history"),
  LAKE("bronze silver gold meta"),
  KAFKA("bootstrap registry registry_auth partitions retention properties topic_properties"),
  STORAGE("s3 azure"),
  S3("endpoint region access_key secret_key session_token"),
  AZURE("endpoint account_key sas_token connection_string identity client_id"),
  LIMITS(
      "row_size columns json_nesting expression_nesting gzip_expansion windows_per_row sql_memory"
          + " sql_spill sql_time archive_members xml_nesting"),
  EXPORT("table url into user password properties driver on_error"),
  NOTIFY("url"),
  BRONZE(
      "path topic format schema new_columns changed_files deleted_files moved_files loaded_files"
          + " notifications max_files_per_scan nested date_order separator encoding decimal header_row"
          + " new_types null_values records sheet quote escape comment skip_footer date_format"
          + " timestamp_format"),
  NOTIFICATIONS("queue list_every"),
  LOADED_FILES("move_to delete after"),
  SILVER("from view dedup columns where expect latest history drop_columns changes"),
  FROM("table rename columns"),
  DEDUP("by within"),
  EXPECTATION("check else"),
  TEST("unique not_null accepted_values references none fresh column else"),
  VERSIONS("key order_by delete_when snapshots track check_deletes"),
  GOLD("from view join where window watermark group_by measures columns expect sql nested charts"),
  JOIN("table match"),
  WINDOW("column size slide align"),
  WATERMARK("column delay"),
  CHART("title type x y for_each series aggregate"),
  FOR_EACH("column top by");

  /** The keys that a table of any kind may have. */
  static final List<String> ANY_TABLE =
      List.of(
          "was",
          "tests",
          "partition_by",
          "change_data_feed",
          "keep_history",
          "location",
          "description",
          "descriptions");

  private final String names;

  SectionKeys(String names) {
    this.names = names;
  }

  List<String> names() {
    List<String> own = List.of(names.split(" ", -1));
    return this == BRONZE || this == SILVER || this == GOLD
        ? Stream.concat(own.stream(), ANY_TABLE.stream()).toList()
        : own;
  }

  /**
   * Refuses an unknown key at any depth. It is for parts of the file that no reader visits, such as
   * an environment that was not chosen.
   */
  void checkThroughout(Setting setting) {
    if (!setting.isMapping()) {
      return;
    }
    setting.section(this);
    for (Setting child : setting.entries()) {
      SectionKeys keys = inside(child.key());
      if (keys != null && this != LAKE) {
        boolean named =
            child.isMapping() && child.key().matches("bronze|silver|gold|export|expect|tests");
        (named ? child.entries() : child.items()).forEach(keys::checkThroughout);
      }
    }
  }

  private static @Nullable SectionKeys inside(String key) {
    return switch (key) {
      case "expect" -> EXPECTATION;
      case "tests" -> TEST;
      case "latest", "history" -> VERSIONS;
      case "charts" -> CHART;
      default ->
          Stream.of(values())
              .filter(keys -> keys.name().equalsIgnoreCase(key))
              .findFirst()
              .orElse(null);
    };
  }

  /** At the top, a key that starts with "x-" is the user's own, as a place for anchors. */
  boolean allows(String key) {
    return names().contains(key) || (this == PIPELINE && key.startsWith("x-"));
  }
}
