package dev.medallion.cli;

import dev.medallion.lake.query.Sql;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.schemas.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The engines that {@code catalog} writes for: how each quotes, and which URLs it takes. */
enum SqlEngine {
  SPARK(
      "Run this only once the tables exist: Spark would put an empty table in a missing one's place.") {
    @Override
    String register(TableName table, String location) {
      // Spark would expand ${…} even inside a string.
      String literal = location.replace("\\", "\\\\").replace("'", "\\'").replace("${", "$\\{");
      return "CREATE TABLE IF NOT EXISTS %s.`%s` USING DELTA LOCATION '%s';"
          .formatted(table.layer(), table.name(), literal);
    }

    @Override
    String url(String location) {
      return location.startsWith("wasb")
          ? azure(location, "wasbs", "blob")
          : super.url(location).replaceFirst("^s3:", "s3a:");
    }
  },

  TRINO("Run this in a Delta Lake catalog that has delta.register-table-procedure.enabled=true.") {
    @Override
    String register(TableName table, String location) {
      return "CALL system.register_table(schema_name => '%s', table_name => %s, table_location => %s);"
          .formatted(table.layer(), Sql.literal(Column.fold(table.name())), Sql.literal(location));
    }
  },

  DUCKDB("These views need the extension delta, and a secret for each bucket.") {
    @Override
    String register(TableName table, String location) {
      return "CREATE OR REPLACE VIEW %s AS SELECT * FROM delta_scan(%s);"
          .formatted(Sql.name(table), Sql.literal(location));
    }

    @Override
    String url(String location) {
      return Stores.scheme(location).isEmpty() ? location : super.url(location);
    }
  };

  private static final Pattern AZURE =
      Pattern.compile("(?s)\\w+://([^/@]+@[^/.]+)(?:\\.(?:dfs|blob))?(\\.[^/]+)?(/.*)?");

  private final String advice;

  SqlEngine(String advice) {
    this.advice = advice;
  }

  /** A comment, and then one statement a line. */
  List<String> script(Pipeline pipeline, List<TableName> tables) {
    List<String> lines = new ArrayList<>(List.of("-- " + advice));
    for (Layer layer : Layer.values()) {
      List<TableName> own = tables.stream().filter(table -> table.layer() == layer).toList();
      if (!own.isEmpty()) {
        lines.add("CREATE SCHEMA IF NOT EXISTS " + layer + ";");
      }
      // Hidden before it is quoted, which could change its spelling.
      own.forEach(
          table ->
              lines.add(register(table, pipeline.secrets().hide(url(pipeline.location(table))))));
    }
    return lines;
  }

  abstract String register(TableName table, String location);

  /** A local path gets a scheme, since a bare one may mean HDFS. */
  String url(String location) {
    return switch (Stores.scheme(location).orElse("file")) {
      case "file" -> "file://" + location;
      case "s3", "s3a" -> location.replaceFirst("^s3a:", "s3:");
      default -> azure(location, "abfss", "dfs");
    };
  }

  /** Medallion takes any of Azure's schemes with any host. These engines need the two to match. */
  static String azure(String location, String scheme, String service) {
    Matcher url = AZURE.matcher(location);
    if (!url.matches()) {
      throw new PipelineException(
          "%s names no account, which other programs need. Write abfss://CONTAINER@ACCOUNT.dfs.core.windows.net/…."
              .formatted(location));
    }
    return "%s://%s.%s%s%s"
        .formatted(
            scheme,
            url.group(1),
            service,
            url.group(2) == null ? ".core.windows.net" : url.group(2),
            url.group(3) == null ? "" : url.group(3));
  }

  /** As the command line spells it. */
  @Override
  public String toString() {
    return Column.fold(name());
  }
}
