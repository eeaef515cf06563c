package dev.medallion.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.runtime.storage.Folders;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.SQLSyntaxErrorException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The statements that an export and the driver send to Snowflake, carried out on H2 as Snowflake's
 * documentation describes them. In both, a change of a table's definition commits.
 */
final class SnowflakeSession {
  private static final int SELECT = 0x1000;
  private static final int UPDATE = 0x3200;
  private static final int OTHER = 0x6000;
  private static final Pattern STATEMENT =
      Pattern.compile(
          String.join(
              "|",
              "alter session .*set autocommit=(?<autocommit>\\w+)",
              "show .* schemas(?: like '(?<like>.*)')? in database .*(?<schemas>)",
              "show .* objects in schema \"\\w+\"\\.\"(?<schema>.*)\"",
              "show .* objects in (?<everywhere>.*)",
              "create or replace temporary stage (?<stage>.*)",
              "create or replace temporary table (?<temporary>\\S+) (?<as>as .*)",
              "put 'file://(?<file>.*)' '@(?<onto>.*)' auto_compress = false source_compression = gzip",
              "copy into (?<into>\\S+) from '@(?<from>.*?)' .* on_error = continue"));

  /** A field of the staged CSV, and what ends it. */
  private static final Pattern FIELD = Pattern.compile("\\G(\"(?:[^\"]|\"\")*+\"|[^,\n]*)([,\n])");

  private final Connection h2;
  private final Path stages;
  private final Map<String, String> parameters;

  SnowflakeSession(Connection h2, Path stages, Map<String, String> parameters) throws SQLException {
    this.parameters = parameters;
    this.h2 = h2;
    this.stages = stages;
    run("create local temporary table last_load (rejected_record varchar, error varchar)");
  }

  ObjectNode answer(JsonNode request) throws IOException, SQLException {
    return withParameters(carryOut(request));
  }

  /** The driver takes them from each answer, even whether it commits by itself. */
  ObjectNode withParameters(ObjectNode data) {
    ArrayNode list = data.putArray("parameters");
    parameters.forEach((name, value) -> list.addObject().put("name", name).put("value", value));
    return data;
  }

  private ObjectNode carryOut(JsonNode request) throws IOException, SQLException {
    String sql = request.path("sqlText").asText();
    Matcher known = STATEMENT.matcher(sql);
    if (!known.matches()) {
      List<@Nullable Object> values = new ArrayList<>();
      JsonNode bindings = request.path("bindings");
      for (int i = 1; i <= bindings.size(); i++) {
        values.add(bindings.path(Integer.toString(i)).path("value").textValue());
      }
      return run(forH2(sql), values, request.path("parameters").path("rows_per_resultset").asInt());
    }
    if (known.group("schemas") != null) {
      String like = known.group("like") == null ? "%" : known.group("like");
      return run(
          "select 0, schema_name, 0, 0, 'SHOP' from information_schema.schemata where schema_name like '%s'"
              .formatted(like));
    }
    if (known.group("schema") != null) {
      return run(
          "select 0, table_name, 'SHOP', table_schema, 'TABLE', '' from information_schema.tables where table_schema = '%s'"
              .formatted(known.group("schema")));
    }
    if (known.group("file") != null) {
      return upload(known.group("file"), stage(known.group("onto")));
    }
    if (known.group("everywhere") != null) {
      throw new SQLException("The result set size exceeded the max number of rows(10000)", "22000");
    } else if (known.group("autocommit") != null) {
      parameters.put("AUTOCOMMIT", known.group("autocommit"));
      h2.setAutoCommit(Boolean.parseBoolean(known.group("autocommit")));
    } else if (known.group("stage") != null) {
      h2.commit();
      Folders.delete(Files.createDirectories(stage(known.group("stage"))));
      Files.createDirectories(stage(known.group("stage")));
    } else if (known.group("temporary") != null) {
      run("drop table if exists " + known.group("temporary"));
      run("create local temporary table " + known.group("temporary") + " " + known.group("as"));
    } else {
      copy(stage(known.group("from")), known.group("into"));
    }
    return result(OTHER);
  }

  void close() throws SQLException {
    h2.close();
  }

  private static String forH2(String sql) throws SQLException {
    if (sql.matches("(create|alter) table .*")) {
      if (sql.matches(".*\"(CURRENT_(DATE|TIME|TIMESTAMP|USER)|LOCALTIME(STAMP)?)\" .*")) {
        throw new SQLException(
            "SQL compilation error:\ninvalid column definition name (ANSI reserved)", "42000");
      }
      return sql.replaceAll(", primary key \\(.*?\\)", "")
          .replaceAll("\" (big)?int\\b", "\" number(38,0)")
          .replace("\" timestamp_tz", "\" timestamp with time zone")
          .replace("\" binary", "\" varbinary");
    }
    return sql.replaceAll("equal_null\\((\\S+), (\\S+)\\)", "$1 is not distinct from $2")
        .replaceAll("^(delete .*) using (.*)", "$1 where exists (select 1 from $2)")
        .replaceAll(
            "^select try_to_number\\(split_part\\(rejected_record, ',', 1\\)\\), (.*) from"
                + " table\\(validate\\(\\S+, job_id => '_last'\\)\\) group by 1",
            "select regexp_substr(rejected_record, '^[^,]*')::bigint as n, $1 from last_load group by n");
  }

  private Path stage(String name) {
    return stages.resolve(name.replace("\"", ""));
  }

  /** The service only says where the stage is. The driver copies the file there. */
  private static ObjectNode upload(String file, Path stage) {
    ObjectNode data = SnowflakeStandIn.JSON.createObjectNode().put("command", "UPLOAD");
    data.put("parallel", 1).put("autoCompress", false).put("sourceCompression", "gzip");
    data.putArray("src_locations").add(file);
    data.putObject("stageInfo")
        .put("locationType", "LOCAL_FS")
        .put("location", stage.toString())
        .putObject("creds");
    return data;
  }

  private void copy(Path stage, String table) throws IOException, SQLException {
    run("delete from last_load");
    JsonNode columns = run("select * from " + table).path("rowtype");
    String insert =
        "insert into %s values (%s)"
            .formatted(table, String.join(", ", Collections.nCopies(columns.size(), "?")));
    String text = textOf(stage);
    List<@Nullable Object> row = new ArrayList<>();
    int start = 0;
    for (Matcher field = FIELD.matcher(text); field.find(); ) {
      row.add(valueOf(field.group(1), columns.path(row.size()).path("type").asText()));
      if (field.group(2).equals("\n")) {
        try {
          run(insert, row, 0);
        } catch (SQLException e) {
          String record = text.substring(start, field.end());
          run("insert into last_load values (?, ?)", Arrays.asList(record, e.getMessage()), 0);
        }
        row.clear();
        start = field.end();
      }
    }
  }

  private static @Nullable Object valueOf(String field, String type) {
    String text = field.replaceAll("(?s)^\"(.*)\"$", "$1").replace("\"\"", "\"");
    return field.isEmpty() ? null : type.equals("binary") ? HexFormat.of().parseHex(text) : text;
  }

  private static String textOf(Path stage) throws IOException {
    try (Stream<Path> files = Files.list(stage);
        InputStream in =
            new GZIPInputStream(Files.newInputStream(files.findFirst().orElseThrow()))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private ObjectNode run(String sql) throws SQLException {
    return run(sql, new ArrayList<>(), 0);
  }

  private ObjectNode run(String sql, List<@Nullable Object> values, int limit) throws SQLException {
    try (PreparedStatement statement = h2.prepareStatement(sql)) {
      statement.setMaxRows(limit);
      for (int i = 0; i < values.size(); i++) {
        statement.setObject(i + 1, values.get(i));
      }
      if (statement.execute()) {
        return rows(statement.getResultSet());
      }
      boolean changesRows = sql.matches("(insert|update|delete|merge) .*");
      return run("select " + statement.getUpdateCount())
          .put("statementTypeId", changesRows ? UPDATE : OTHER);
    } catch (SQLSyntaxErrorException e) {
      throw new SQLException("SQL compilation error:\n" + e.getMessage(), e.getSQLState(), e);
    }
  }

  private static ObjectNode rows(ResultSet rows) throws SQLException {
    ObjectNode data = result(SELECT);
    ResultSetMetaData columns = rows.getMetaData();
    for (int i = 1; i <= columns.getColumnCount(); i++) {
      data.withArray("rowtype")
          .addObject()
          .put("name", columns.getColumnLabel(i))
          .put("type", typeName(columns.getColumnType(i)))
          .put("precision", columns.getPrecision(i))
          .put("scale", columns.getScale(i));
    }
    while (rows.next()) {
      ArrayNode row = data.withArray("rowset").addArray();
      for (int i = 1; i <= columns.getColumnCount(); i++) {
        row.add(rows.getString(i));
      }
    }
    return data;
  }

  private static ObjectNode result(int statementType) {
    ObjectNode data = SnowflakeStandIn.JSON.createObjectNode();
    data.put("queryId", UUID.randomUUID().toString()).put("statementTypeId", statementType);
    data.put("queryResultFormat", "json").put("finalDatabaseName", SnowflakeStandIn.DATABASE);
    data.put("finalSchemaName", "PUBLIC").putArray("rowset");
    return data;
  }

  private static String typeName(int jdbcType) {
    return switch (jdbcType) {
      case Types.INTEGER, Types.BIGINT, Types.NUMERIC, Types.DECIMAL -> "fixed";
      case Types.DOUBLE -> "real";
      case Types.BOOLEAN -> "boolean";
      case Types.DATE -> "date";
      case Types.TIMESTAMP_WITH_TIMEZONE -> "timestamp_tz";
      case Types.VARBINARY -> "binary";
      default -> "text";
    };
  }
}
