package dev.medallion.lake.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.lake.DataFile;
import dev.medallion.lake.PartitionValues;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Leaves out the partitions that a query's filters rule out, so that their files are neither opened
 * nor downloaded. DuckDB itself tries each condition that names only partition columns, on a table
 * with a row for each partition. Whatever is in doubt keeps its files.
 */
final class PartitionPruning {
  private static final Logger LOG = LoggerFactory.getLogger(PartitionPruning.class);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String PARTITIONS = "temp.main.medallion_partitions";

  /** No column of a table has a space in its name. */
  private static final String NUMBER = "\"partition number\"";

  /** The kinds of expression whose value follows from their parts alone. */
  private static final Set<String> PLAIN =
      Set.of("CONSTANT", "COMPARISON", "CONJUNCTION", "OPERATOR", "BETWEEN", "CAST", "CASE");

  private final Connection connection;
  private final TableSnapshot snapshot;
  private final RowSchema columns;
  private final List<Map<String, String>> partitions;
  private @Nullable Set<String> steadyFunctions;

  PartitionPruning(Connection connection, TableSnapshot snapshot) {
    this.connection = connection;
    this.snapshot = snapshot;
    this.columns = snapshot.partitionSchema();
    this.partitions = snapshot.files().stream().map(DataFile::partition).distinct().toList();
  }

  List<DataFile> filesFor(String sql, TableName table) {
    try {
      List<TableFilters.Use> uses = TableFilters.of(parse(sql), table);
      if (partitions.isEmpty()
          || uses.isEmpty()
          || uses.stream().anyMatch(use -> use.conditions().isEmpty())) {
        return snapshot.files();
      }
      execute("create or replace temp table " + PARTITIONS + " as " + partitionRows());
      Set<Map<String, String>> needed = new HashSet<>();
      try {
        for (TableFilters.Use use : uses) {
          needed.addAll(partitionsFor(use));
        }
      } finally {
        execute("drop table " + PARTITIONS);
      }
      return snapshot.files().stream().filter(file -> needed.contains(file.partition())).toList();
    } catch (SQLException | JsonProcessingException e) {
      LOG.debug("All partitions of {} are read", table, e);
      return snapshot.files();
    }
  }

  private Set<Map<String, String>> partitionsFor(TableFilters.Use use)
      throws SQLException, JsonProcessingException {
    Set<Map<String, String>> kept = new HashSet<>(partitions);
    JsonNode query =
        parse("select %s from %s as %s".formatted(NUMBER, PARTITIONS, Sql.name(use.alias())));
    for (JsonNode condition : use.conditions()) {
      if (followsFromPartition(condition, use.alias())) {
        ((ObjectNode) query.at("/statements/0/node")).set("where_clause", condition);
        Set<Map<String, String>> passing = new HashSet<>();
        // As one value, since the driver reports a failure amid streamed rows as their end.
        String numbers =
            values(
                    "select coalesce(string_agg(%s, ','), '') from (%s)"
                        .formatted(
                            NUMBER,
                            values("select json_deserialize_sql(?::json)", query.toString())
                                .get(0)))
                .get(0);
        Pattern.compile(",")
            .splitAsStream(numbers)
            .filter(number -> !number.isEmpty())
            .forEach(number -> passing.add(partitions.get(Integer.parseInt(number))));
        kept.retainAll(passing);
      }
    }
    return kept;
  }

  /**
   * Whether an expression has one value for all rows of a partition, now and when the query runs.
   */
  private boolean followsFromPartition(JsonNode node, String alias) throws SQLException {
    String kind = node.path("class").asText();
    if (kind.equals("COLUMN_REF")) {
      JsonNode names = node.path("column_names");
      return columns.indexOf(names.path(names.size() - 1).asText()) >= 0
          && (names.size() == 1
              || (names.size() == 2 && names.path(0).asText().equalsIgnoreCase(alias)));
    }
    // The condition is tried as text, in which DuckDB spells the double 1e-1 as the decimal 0.1.
    if (kind.equals("CONSTANT") && node.at("/value/type/id").asText().equals("DOUBLE")) {
      return false;
    }
    if (kind.equals("FUNCTION")
        ? !isSteady(node.path("function_name").asText())
        : !kind.isEmpty() && !PLAIN.contains(kind)) {
      return false;
    }
    for (JsonNode child : node) {
      if (!followsFromPartition(child, alias)) {
        return false;
      }
    }
    return true;
  }

  /** False for such as {@code random()} and {@code now()}, and for macros, which may hide those. */
  private boolean isSteady(String function) throws SQLException {
    if (steadyFunctions == null) {
      steadyFunctions =
          Set.copyOf(
              values(
                  "select function_name from duckdb_functions() where function_type in ('scalar', 'macro')"
                      + " group by all having bool_and(stability is not distinct from 'CONSISTENT')"));
    }
    return steadyFunctions.contains(function);
  }

  private String partitionRows() {
    StringJoiner rows = new StringJoiner(", ", "(values ", ")");
    for (int i = 0; i < partitions.size(); i++) {
      @Nullable Object[] values = PartitionValues.parse(partitions.get(i), columns);
      StringJoiner row = new StringJoiner(", ", "(", ")").add(Integer.toString(i));
      for (int c = 0; c < values.length; c++) {
        // As hex, since a literal cannot hold every character.
        String text = PartitionValues.text(values[c], columns.column(c).type());
        row.add(
            text.isEmpty()
                ? "null::varchar"
                : Sql.literal(HexFormat.of().formatHex(text.getBytes(UTF_8))));
      }
      rows.add(row.toString());
    }
    StringJoiner typed = new StringJoiner(", ").add("#1 as " + NUMBER);
    for (int c = 0; c < columns.size(); c++) {
      Column column = columns.column(c);
      String value =
          column.type().equals(ColumnType.BINARY)
              ? "unhex(#%d)"
              : "decode(unhex(#%d))::" + DuckType.of(column.type());
      typed.add(String.format(Locale.ROOT, value, c + 2) + " as " + Sql.name(column.name()));
    }
    return "select " + typed + " from " + rows;
  }

  /** Anything but queries gives a tree that has only an error. */
  private JsonNode parse(String sql) throws SQLException, JsonProcessingException {
    return JSON.readTree(values("select json_serialize_sql(?::varchar)::varchar", sql).get(0));
  }

  private List<String> values(String sql, String... arguments) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      for (int i = 0; i < arguments.length; i++) {
        statement.setString(i + 1, arguments[i]);
      }
      List<String> values = new ArrayList<>();
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          values.add(rows.getString(1));
        }
      }
      if (values.isEmpty()) {
        throw new SQLException("no answer to: " + sql);
      }
      return values;
    }
  }

  private void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }
}
