package dev.medallion.lake.query;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.pipeline.TableName;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds, in the syntax tree that DuckDB gives of a query, each place that reads one table, with the
 * conditions that all rows used there must meet.
 */
final class TableFilters {
  /** These read no table by a name in a string, as {@code query_table} does. */
  private static final Set<String> PLAIN_TABLE_FUNCTIONS =
      Set.of("unnest", "range", "generate_series");

  /**
   * One place that reads the table.
   *
   * @param alias what the conditions call it
   * @param conditions the parts of a {@code where} between its {@code and}s. They may be about
   *     other tables too
   */
  record Use(String alias, List<JsonNode> conditions) {}

  private final TableName table;
  private final List<Use> uses = new ArrayList<>();

  private TableFilters(TableName table) {
    this.table = table;
  }

  static List<Use> of(JsonNode tree, TableName table) {
    TableFilters filters = new TableFilters(table);
    filters.visit(tree, List.of());
    return filters.uses;
  }

  private void visit(JsonNode node, List<JsonNode> conditions) {
    String type = node.path("type").asText();
    if (type.equals("BASE_TABLE")
        && node.path("table_name").asText().equalsIgnoreCase(table.name())) {
      addUse(node, conditions);
    } else if (type.equals("SHOW_REF")
        || (type.equals("TABLE_FUNCTION")
            && !PLAIN_TABLE_FUNCTIONS.contains(
                node.path("function").path("function_name").asText()))) {
      uses.add(new Use(table.name(), List.of()));
    }
    if (node.isArray()) {
      node.forEach(child -> visit(child, List.of()));
    }
    for (Map.Entry<String, JsonNode> child : node.properties()) {
      List<JsonNode> passed = List.of();
      if (type.equals("SELECT_NODE")
          && child.getKey().equals("from_table")
          && !node.hasNonNull("sample")) {
        passed = conjuncts(node.path("where_clause"));
      } else if (type.equals("JOIN") && mayBeFilteredFirst(node, child.getKey())) {
        passed = conditions;
      }
      visit(child.getValue(), passed);
    }
  }

  private void addUse(JsonNode reference, List<JsonNode> conditions) {
    String layer = reference.path("schema_name").asText();
    String alias = reference.path("alias").asText();
    if (layer.equalsIgnoreCase(table.layer().toString())) {
      boolean isPlain =
          reference.path("column_name_alias").isEmpty() && !reference.hasNonNull("sample");
      uses.add(new Use(alias.isEmpty() ? table.name() : alias, isPlain ? conditions : List.of()));
    } else if (layer.isEmpty()) {
      // It may be this table or a common table expression.
      uses.add(new Use(table.name(), List.of()));
    }
  }

  /**
   * Whether a side of a join gives the same result if it is filtered before the join. One that an
   * outer join fills with nulls does not. After {@code using}, a bare name is the left side's, even
   * where a further table has such a column too.
   */
  private static boolean mayBeFilteredFirst(JsonNode join, String side) {
    String kind = join.path("join_type").asText();
    if (!Set.of("REGULAR", "CROSS").contains(join.path("ref_type").asText())
        || join.hasNonNull("sample")
        || !join.path("alias").asText().isEmpty()
        || joinsByName(join.path(side.equals("left") ? "right" : "left"))) {
      return false;
    }
    return side.equals("left")
        ? Set.of("INNER", "LEFT", "SEMI", "ANTI").contains(kind)
        : side.equals("right") && kind.equals("INNER") && join.path("using_columns").isEmpty();
  }

  private static boolean joinsByName(JsonNode from) {
    return from.path("type").asText().equals("JOIN")
        && (!from.path("using_columns").isEmpty()
            || from.path("ref_type").asText().equals("NATURAL")
            || joinsByName(from.path("left"))
            || joinsByName(from.path("right")));
  }

  private static List<JsonNode> conjuncts(JsonNode condition) {
    if (!condition.path("type").asText().equals("CONJUNCTION_AND")) {
      return condition.isObject() ? List.of(condition) : List.of();
    }
    List<JsonNode> parts = new ArrayList<>();
    condition.path("children").forEach(child -> parts.addAll(conjuncts(child)));
    return parts;
  }
}
