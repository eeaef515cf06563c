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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A whole pipeline file, with its environment and overrides applied.
 *
 * @param lake an absolute local path or a URL. If each layer has its own, that of the meta tables
 * @param trigger how often tables are committed; null for as soon as rows come
 * @param tables every table of the user's, each after those that it reads
 * @param definitions each table's lines of the file as they were written, variables unexpanded
 * @param formerNames the name that each renamed table had before, from {@code was}. Once a catalog
 *     has been applied, the one under which it is stored
 * @param webhook from {@code notify}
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
    Secrets secrets,
    Map<TableName, TableName> formerNames,
    List<TableTest> tests,
    @Nullable Webhook webhook,
    LakeLayout lakeLayout) {

  /** One with no renamed table, test or webhook, whose tables are in their usual places. */
  public Pipeline(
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
    this(
        file,
        name,
        lake,
        state,
        timezone,
        trigger,
        kafka,
        storage,
        limits,
        tables,
        exports,
        definitions,
        secrets,
        Map.of(),
        List.of(),
        null,
        LakeLayout.DEFAULT);
  }

  /** How a table is kept in the lake. It may also be a meta table, or the query of a test. */
  public LakeSettings lakeSettings(TableName table) {
    return lakeLayout.of(table).settings();
  }

  /** A table's folder: an absolute local path or a URL. */
  public String location(TableName table) {
    return lakeLayout.location(lake, table);
  }

  /** The folder that holds those tables of a layer that have no {@code location}. */
  public String folder(Layer layer) {
    return lakeLayout.folder(lake, layer);
  }

  /** The fewest folders that hold all its tables. Usually that is {@link #lake} alone. */
  public List<String> lakeFolders() {
    return lakeLayout.roots(lake);
  }

  /** Its own name for a table that has not been renamed. */
  public TableName formerName(TableName table) {
    return formerNames.getOrDefault(table, table);
  }

  /** Its tables, and then the queries of their tests: all that a run makes. */
  public List<TableDefinition> tablesAndTests() {
    return tests.isEmpty()
        ? tables
        : Stream.concat(
                tables.stream(), tests.stream().flatMap(test -> Stream.ofNullable(test.query())))
            .toList();
  }

  /** The test whose query has this name. */
  public Optional<TableTest> testOf(TableName query) {
    return tests.stream()
        .filter(test -> test.query() != null && test.query().name().equals(query))
        .findFirst();
  }

  /** What a message calls a table, or the query of a test. */
  public String describe(TableName table) {
    return testOf(table).map(test -> "the " + test).orElse(table.toString());
  }

  /** The same for a view: "the view gold.top", or its test. */
  public String describeView(TableName view) {
    return testOf(view).isPresent() ? describe(view) : "the view " + view;
  }

  /** The table whose replay rebuilds this one: itself, or the table of a test. */
  public TableName replayedWith(TableName table) {
    return testOf(table).map(TableTest::table).orElse(table);
  }

  /** The tests with {@code else: hold} on this table or on one above it. */
  public List<TableTest> testsHolding(TableName table) {
    return tests.stream()
        .filter(test -> test.holds() && withAllBelow(List.of(test.table())).contains(table))
        .toList();
  }

  /** A table, or the query of a test. */
  public TableDefinition table(TableName name) {
    return find(name.toString())
        .or(() -> testOf(name).map(TableTest::query))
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

  /** The bronze table that a user named on the command line, with or without its layer. */
  public BronzeTable source(String name) {
    List<String> names =
        tables(BronzeTable.class).stream().map(table -> table.name().toString()).toList();
    String inFull = name.contains(".") ? name : Layer.BRONZE + "." + name;
    return find(name)
        .or(() -> find(inFull))
        .filter(BronzeTable.class::isInstance)
        .map(BronzeTable.class::cast)
        .orElseThrow(
            () ->
                new PipelineException(
                    "%s has no bronze table \"%s\".%s"
                        .formatted(file.getFileName(), name, Nearest.hint(inFull, names))));
  }

  public <T extends TableDefinition> List<T> tables(Class<T> kind) {
    return tables.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  /** The same pipeline with other definitions of its tables, and other former names. */
  public Pipeline withTables(List<TableDefinition> others, Map<TableName, TableName> names) {
    return with(others, names, tests);
  }

  /** A pipeline with the same settings, but only this table, and no tests. */
  public Pipeline withOnly(BronzeTable table) {
    return with(List.of(table), Map.of(), List.of());
  }

  private Pipeline with(
      List<TableDefinition> others, Map<TableName, TableName> names, List<TableTest> otherTests) {
    return new Pipeline(
        file,
        name,
        lake,
        state,
        timezone,
        trigger,
        kafka,
        storage,
        limits,
        others,
        exports,
        definitions,
        secrets,
        names,
        otherTests,
        webhook,
        lakeLayout);
  }

  /** These tables and all that read them, directly or not, in the order of {@link #tables()}. */
  public Set<TableName> withAllBelow(Collection<TableName> roots) {
    return below(roots, tables);
  }

  /** The same with the queries of tests. */
  public Set<TableName> withAllAndTestsBelow(Collection<TableName> roots) {
    return below(roots, tablesAndTests());
  }

  private static Set<TableName> below(Collection<TableName> roots, List<TableDefinition> among) {
    Set<TableName> found = new LinkedHashSet<>();
    for (TableDefinition table : among) {
      if (roots.contains(table.name()) || table.inputs().stream().anyMatch(found::contains)) {
        found.add(table.name());
      }
    }
    return found;
  }

  /** The views, those of tests too, and all tables that read one, directly or not. */
  public Set<TableName> atOrBelowViews() {
    return withAllAndTestsBelow(
        tablesAndTests().stream()
            .filter(table -> table.view() != null)
            .map(TableDefinition::name)
            .toList());
  }

  /**
   * The tables that a run may rebuild by itself when columns change: views, sources that widen, and
   * all that read one.
   */
  public Set<TableName> rebuiltAutomatically() {
    return withAllAndTestsBelow(
        tablesAndTests().stream()
            .filter(
                table ->
                    table.view() != null
                        || (table instanceof BronzeTable bronze
                            && bronze.newTypes() == BronzeTable.NewTypes.WIDEN))
            .map(TableDefinition::name)
            .toList());
  }

  /** Whether this table is, or lies below, a source whose rows may change or go. */
  public boolean followsCorrections(TableName name) {
    List<TableName> sources =
        tables(BronzeTable.class).stream()
            .filter(BronzeTable::takesRowsBack)
            .map(BronzeTable::name)
            .toList();
    return withAllAndTestsBelow(sources).contains(name);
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
