package dev.medallion.lake.query;

import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.meta.MetaTables;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The tables that SQL can name: the pipeline's and the meta tables. */
final class TableNames {
  private static final Pattern CATALOG =
      Pattern.compile(
          "(?i)\\b(show|information_schema|duckdb_\\w+|pg_catalog|pg_(class|tables|views|attribute)"
              + "|sqlite_\\w+|pragma)\\b|^\\s*desc(ribe)?[\\s;]*$");
  private static final Pattern UNKNOWN_TABLE =
      Pattern.compile("Table with name \"?(.+?)\"? does not exist");

  private final Pipeline pipeline;
  private final List<TableName> all;

  TableNames(Pipeline pipeline) {
    this.pipeline = pipeline;
    this.all =
        Stream.concat(pipeline.tables().stream().map(TableDefinition::name), MetaTables.inTheLake())
            .toList();
  }

  static boolean readsCatalog(String sql) {
    return CATALOG.matcher(sql).find();
  }

  /**
   * The tables that a query may read. It can list too many, which costs only the time to open them.
   */
  List<TableName> neededBy(String sql) {
    if (readsCatalog(sql)) {
      return all;
    }
    return all.stream()
        .filter(table -> mentions(sql, table.layer().toString()) && mentions(sql, table.name()))
        .toList();
  }

  TableName resolve(String name) {
    return find(name).orElseThrow(() -> unknown(name));
  }

  /** The pipeline's table that DuckDB has not found, if that is its complaint. */
  Optional<TableName> missing(SqlFailure failure, String sql) {
    return missingName(failure, sql).flatMap(this::find);
  }

  /** Restates DuckDB's complaint in the pipeline's terms, where it is about a table. */
  PipelineException explain(SqlFailure failure, Map<TableName, TableSnapshot> opened, String sql) {
    String name = missingName(failure, sql).orElse(null);
    if (name != null) {
      return find(name).isPresent()
          ? notWritten(name + " has not been written yet.")
          : unknown(name);
    }
    StringBuilder message = new StringBuilder(failure.message());
    opened.forEach(
        (table, snapshot) -> {
          if (!snapshot.columnsKnown() && failure.isUnbound()) {
            message.append(
                "\nThe columns of " + table + " are not known until a file brings rows.");
          }
        });
    return new PipelineException(message.toString());
  }

  PipelineException notWritten(String what) {
    return new PipelineException(
        "%s Run the pipeline first: medallion run %s --once".formatted(what, pipeline.file()));
  }

  private static Optional<String> missingName(SqlFailure failure, String sql) {
    Matcher missing = UNKNOWN_TABLE.matcher(failure.message());
    return missing.find() ? Optional.of(qualified(missing.group(1), sql)) : Optional.empty();
  }

  private Optional<TableName> find(String name) {
    return all.stream().filter(table -> table.toString().equalsIgnoreCase(name)).findFirst();
  }

  private PipelineException unknown(String name) {
    List<String> sameName =
        all.stream()
            .filter(table -> table.name().equalsIgnoreCase(name))
            .map(TableName::toString)
            .toList();
    List<String> candidates =
        sameName.isEmpty() ? all.stream().map(TableName::toString).toList() : sameName;
    return new PipelineException(
        "There is no table \"%s\".%s".formatted(name, Nearest.hint(name, candidates)));
  }

  /** DuckDB leaves out the layer when it names a missing table. */
  private static String qualified(String name, String sql) {
    Matcher layer =
        Pattern.compile("(?i)(\\w+)\"?\\s*\\.\\s*\"?" + Pattern.quote(name) + "(?![\\p{L}\\p{N}_])")
            .matcher(sql);
    return layer.find() ? layer.group(1) + "." + name : name;
  }

  private static boolean mentions(String sql, String word) {
    return Pattern.compile("(?iu)(?<!\\w)" + Pattern.quote(word) + "(?!\\w)").matcher(sql).find();
  }
}
