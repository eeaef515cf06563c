package dev.medallion.pipeline.file;

import dev.medallion.schemas.Column;
import java.util.Optional;

/** What to use in place of the keys that people bring from SQL and from other tools. */
final class ForeignKeys {
  private ForeignKeys() {}

  /** For an unknown key of a silver or gold table. */
  static Optional<String> advice(String key, SectionKeys keys) {
    boolean silver = keys == SectionKeys.SILVER;
    return Optional.ofNullable(
        switch (Column.fold(key).replace(' ', '_')) {
          case "select" -> "Write the whole query under \"view\", or add columns with \"columns\".";
          case "query", "sql", "as", "model" -> "Write the query under \"view\".";
          case "having",
              "qualify",
              "order_by",
              "sort",
              "limit",
              "top",
              "explode",
              "flatten",
              "unnest",
              "pivot",
              "unpivot",
              "with",
              "rank" ->
              "Write the table as a query, under \"view\".";
          case "join", "group_by", "measures", "window" ->
              "Make this a gold table, or write it as a query under \"view\".";
          case "latest", "history", "dedup", "drop_columns", "changes" ->
              "Only silver has it. Make this a silver table.";
          case "distinct" ->
              silver ? "Use \"dedup: all\"." : "Write \"select distinct\" under \"view\".";
          case "union" ->
              silver ? "List the tables under \"from\"." : "Write the union under \"view\".";
          case "partitioned_by", "partition_cols", "partitionby" -> "Use \"partition_by\".";
          case "comment" -> "Use \"description\".";
          case "filter" -> "Use \"where\".";
          case "unique_key", "primary_key" ->
              "To keep one row for each key, use latest: {key: […]} in silver.";
          case "materialized", "incremental" ->
              "Every table is kept incrementally, so leave it out.";
          default -> null;
        });
  }
}
