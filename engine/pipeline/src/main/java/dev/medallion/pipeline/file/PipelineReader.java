package dev.medallion.pipeline.file;

import dev.medallion.pipeline.Export;
import dev.medallion.pipeline.KafkaSettings;
import dev.medallion.pipeline.LakeLayout;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.Secrets;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.TableTest;
import dev.medallion.pipeline.View;
import dev.medallion.pipeline.Webhook;
import dev.medallion.pipeline.expression.QueryCompiler;
import dev.medallion.schemas.Column;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Reads the top level of the file and hands each section to its reader. */
record PipelineReader(Path file, Locations locations, SecretFinder secrets) {
  Pipeline read(Setting root) {
    Section top = root.section(SectionKeys.PIPELINE);
    Setting name = top.required("name");
    String label = Names.label(name.string(), name);
    KafkaSettings kafka =
        top.optional("kafka").map(Connections::kafka).orElse(KafkaSettings.EMBEDDED);
    StorageSettings storage =
        top.optional("storage").map(Connections::storage).orElse(StorageSettings.DEFAULT);
    LakeReader lakes = new LakeReader(top, locations);
    String lake = lakes.lake();
    Path state =
        top.optional("state").map(locations::local).orElse(locations.base().resolve(".medallion"));
    ZoneId zone = top.optional("timezone").map(PipelineReader::zone).orElse(ZoneId.of("UTC"));
    Duration trigger =
        top.optional("trigger")
            .map(Quantities::duration)
            .filter(time -> !time.isZero())
            .orElse(null);
    Limits limits = top.optional("limits").map(PipelineReader::limits).orElse(Limits.DEFAULT);

    DeclaredTables declared = new DeclaredTables(top);
    if (declared.tables(Layer.BRONZE).isEmpty()) {
      throw root.error(
          "has no bronze table. Add one, as in bronze: {orders: {path: landing/orders}}.");
    }
    LakeLayout layout = lakes.layout(declared);
    Fingerprints fingerprints = new Fingerprints(zone);
    BronzeReader bronze = new BronzeReader(locations, lake, state, fingerprints);
    ViewReader views = new ViewReader(declared, locations, new QueryCompiler(zone, limits));
    SilverReader silver = new SilverReader(declared, views, fingerprints);
    List<TableDefinition> tables = new ArrayList<>();
    declared.tables(Layer.BRONZE).forEach((table, body) -> tables.add(bronze.read(table, body)));
    declared.tables(Layer.SILVER).forEach((table, body) -> tables.addAll(silver.read(table, body)));
    GoldReader gold = new GoldReader(declared, List.copyOf(tables), views, fingerprints, limits);
    declared.tables(Layer.GOLD).forEach((table, body) -> tables.add(gold.read(table, body)));

    top.optional("export").ifPresent(Names::requireDistinctKeys);
    List<Export> exports =
        top.entries("export").stream()
            .map(export -> Connections.export(export, declared, locations))
            .toList();
    List<TableTest> tests = new TestReader(declared, views, fingerprints).readAll();
    Webhook webhook =
        top.optional("notify").flatMap(notify -> Connections.webhook(notify, secrets)).orElse(null);
    Secrets found = secrets.found();
    Pipeline pipeline =
        new Pipeline(
            file,
            label,
            lake,
            state,
            zone,
            trigger,
            kafka,
            storage,
            limits,
            TableOrder.sort(tables),
            exports,
            definitions(declared, tables, found),
            found,
            withTestQueries(declared.formerNames(), tests),
            tests,
            webhook,
            layout);
    new LakeOverlaps(pipeline, top, declared).check();
    return pipeline;
  }

  /** A test's query is renamed with its table. */
  private static Map<TableName, TableName> withTestQueries(
      Map<TableName, TableName> formerNames, List<TableTest> tests) {
    Map<TableName, TableName> all = new LinkedHashMap<>(formerNames);
    for (TableTest test : tests) {
      TableName former = formerNames.get(test.table());
      if (former != null && test.query() != null) {
        all.put(test.query().name(), TestReader.queryName(former, test.name()));
      }
    }
    return Collections.unmodifiableMap(all);
  }

  /** A view that is in a file has its query after its own lines. */
  private static Map<TableName, String> definitions(
      DeclaredTables declared, List<TableDefinition> tables, Secrets found) {
    Map<TableName, String> written = new LinkedHashMap<>(declared.definitions(found));
    for (TableDefinition table : tables) {
      View view = table.view();
      if (view != null && ViewReader.namesFile(view.query().place().file())) {
        written.merge(
            table.name(), "\n\n" + found.hide(view.query().value()).strip(), String::concat);
      }
    }
    return Collections.unmodifiableMap(written);
  }

  private static ZoneId zone(Setting setting) {
    String text = setting.string();
    try {
      return ZoneId.of(text);
    } catch (DateTimeException e) {
      Set<String> known = new TreeSet<>(ZoneId.getAvailableZoneIds());
      String city = "/" + Column.fold(text).replace(' ', '_');
      List<String> ofCity = known.stream().filter(id -> Column.fold(id).endsWith(city)).toList();
      return known.stream()
          .filter(text::equalsIgnoreCase)
          .findFirst()
          .map(ZoneId::of)
          .orElseThrow(
              () ->
                  setting.error(
                      "must be a zone such as Europe/Paris or +02:00, not \"%s\".%s"
                          .formatted(text, Nearest.hint(text, ofCity.isEmpty() ? known : ofCity))));
    }
  }

  private static Limits limits(Setting setting) {
    Section limits = setting.section(SectionKeys.LIMITS);
    Limits usual = Limits.DEFAULT;
    return new Limits(
        limits.optional("row_size").map(Quantities::rowSize).orElse(usual.rowBytes()),
        limits.optional("columns").map(Setting::positive).orElse(usual.columns()),
        limits.optional("json_nesting").map(Setting::positive).orElse(usual.jsonNesting()),
        limits
            .optional("expression_nesting")
            .map(Setting::positive)
            .orElse(usual.expressionNesting()),
        limits.optional("gzip_expansion").map(Setting::positive).orElse(usual.gzipExpansion()),
        limits.optional("windows_per_row").map(Setting::positive).orElse(usual.windowsPerRow()),
        new Limits.Sql(
            limits.optional("sql_memory").map(Quantities::size).orElse(usual.sql().memoryBytes()),
            limits.optional("sql_spill").map(Quantities::size).orElse(usual.sql().spillBytes()),
            limits
                .optional("sql_time")
                .map(Quantities::positiveDuration)
                .orElse(usual.sql().time())),
        limits.optional("archive_members").map(Setting::positive).orElse(usual.archiveMembers()),
        limits.optional("xml_nesting").map(Setting::positive).orElse(usual.xmlNesting()));
  }
}
