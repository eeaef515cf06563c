package dev.medallion.pipeline;

import dev.medallion.pipeline.plan.internal.LogicalPlans;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A whole pipeline file, with its environment and overrides applied.
 *
 * @param lake an absolute local path or a URL
 * @param trigger how often tables are committed; null for as soon as rows come
 * @param tables every table, each after those that it reads
 * @param definitions each table's lines of the file as they were written, variables unexpanded
 */
public record Pipeline(
    Path file,
    String name,
    String lake,
    Path state,
    ZoneId timezone,
    @Nullable Duration trigger,
    KafkaSettings kafka,
    StorageSettings storage,
    Limits limits,
    List<TableDefinition> tables,
    List<Export> exports,
    Map<TableName, String> definitions,
    Secrets secrets) {

  public TableDefinition table(TableName name) {
    return find(name.toString())
        .orElseThrow(() -> new IllegalArgumentException("no table " + name));
  }

  /** The table with this full name, in any letter case. */
  public Optional<TableDefinition> find(String name) {
    return tables.stream()
        .filter(table -> table.name().toString().equalsIgnoreCase(name))
        .findFirst();
  }

  /** The table that a user named on the command line. */
  public TableDefinition named(String name) {
    List<String> names = tables.stream().map(table -> table.name().toString()).toList();
    return find(name)
        .orElseThrow(
            () ->
                new PipelineException(
                    "%s has no table \"%s\".%s"
                        .formatted(file.getFileName(), name, Nearest.hint(name, names))));
  }

  public <T extends TableDefinition> List<T> tables(Class<T> kind) {
    return tables.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  /** These tables and all that read them, directly or not, in the order of {@link #tables()}. */
  public Set<TableName> withAllBelow(Collection<TableName> roots) {
    Set<TableName> found = new LinkedHashSet<>();
    for (TableDefinition table : tables) {
      if (roots.contains(table.name()) || table.inputs().stream().anyMatch(found::contains)) {
        found.add(table.name());
      }
    }
    return found;
  }

  /**
   * Whether rows only ever come to this table, and none changes or goes.
   *
   * @deprecated This is one of the traits that Medallion derives from the table's logical plan.
   */
  @Deprecated
  public boolean isAppendOnly(TableName name) {
    return new LogicalPlans(this).traits(name).appendOnly();
  }
}
