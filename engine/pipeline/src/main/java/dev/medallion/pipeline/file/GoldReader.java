package dev.medallion.pipeline.file;

import dev.medallion.pipeline.BronzeTable.Nested;
import dev.medallion.pipeline.Chart;
import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.NamedExpression;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Text;
import dev.medallion.pipeline.View;
import dev.medallion.pipeline.plan.internal.Join;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads one gold table. {@code upstream} holds the bronze and silver tables, already read. */
record GoldReader(
    DeclaredTables declared,
    List<TableDefinition> upstream,
    ViewReader views,
    Fingerprints fingerprints,
    Limits limits) {
  TableDefinition read(TableName name, Setting body) {
    Section table = body.section(SectionKeys.GOLD);
    List<Chart> charts = table.items("charts").stream().map(GoldReader::chart).toList();
    if (!table.has("sql")) {
      if (table.has("nested")) {
        throw table
            .required("nested")
            .error(
                "is only for a bronze or a sql table. This table keeps nested values as they are, so remove the key.");
      }
      return incremental(name, body, table, charts);
    }
    for (String key : SectionKeys.GOLD.names()) {
      if (!List.of("sql", "nested", "charts").contains(key)
          && !SectionKeys.ANY_TABLE.contains(key)) {
        table.refuseBoth(
            key,
            "sql",
            "a sql table is defined by its query alone."
                + (key.equals("expect") ? " Use \"tests\" to check its rows." : ""));
      }
    }
    Setting sql = table.required("sql");
    Nested nested =
        table.optional("nested").map(each -> each.choice(Nested.class)).orElse(Nested.TEXT);
    return new SqlTable(
        name,
        body.place(),
        fingerprints.sql(sql.text(), nested),
        sql.text(),
        SqlInputs.of(sql, declared),
        charts,
        nested);
  }

  private GoldTable incremental(TableName name, Setting body, Section table, List<Chart> charts) {
    View view = views.read(name, table);
    table.refuseBoth("join", "view", "write the join in the query.");
    TableName from =
        view != null
            ? name
            : from(
                table
                    .optional("from")
                    .orElseThrow(() -> body.error("needs the key \"from\", \"view\" or \"sql\".")));
    List<SilverTable.Expectation> expect = SilverReader.expectations(table);
    List<GoldTable.Join> joins = table.items("join").stream().map(this::join).toList();
    Text where = table.read("where", Setting::text);
    GoldTable.Window window = table.read("window", this::window);
    GoldTable.Watermark watermark = table.read("watermark", GoldReader::watermark);
    List<NamedExpression> groupBy = OutputColumns.groupBy(table);
    List<NamedExpression> measures = OutputColumns.named(table, "measures");
    List<NamedExpression> columns = OutputColumns.named(table, "columns");
    table.refuseBoth(
        "columns",
        "measures",
        "compute the value in a measure, in group_by or in the table before.");
    if (measures.isEmpty() && (window != null || !groupBy.isEmpty())) {
      throw table
          .required(window != null ? "window" : "group_by")
          .error("needs \"measures\" beside it, as in measures: {rows: count(*)}.");
    }
    List<Text> outputs = new ArrayList<>();
    if (window != null) {
      outputs.add(new Text("window_start", window.column().place()));
      outputs.add(new Text("window_end", window.column().place()));
    }
    Stream.concat(groupBy.stream(), measures.stream())
        .forEach(output -> outputs.add(new Text(output.name(), output.expression().place())));
    Names.requireDistinct(outputs, body);

    Function<String, GoldTable> withFingerprint =
        fingerprint ->
            new GoldTable(
                name,
                body.place(),
                fingerprint,
                from,
                joins,
                where,
                window,
                watermark,
                groupBy,
                measures,
                columns,
                charts,
                expect,
                view);
    return withFingerprint.apply(fingerprints.gold(withFingerprint.apply("")));
  }

  private TableName from(Setting setting) {
    if (setting.items().size() != 1) {
      throw setting.error("must be one table. Unite several in a silver table first.");
    }
    TableName from = declared.resolve(setting.items().get(0));
    if (declared.isSql(from)) {
      throw setting.error(
          "reads %s, a sql table, which only another sql table can read. Use \"sql\" here too."
              .formatted(from));
    }
    return from;
  }

  private GoldTable.Join join(Setting item) {
    Section join = item.section(SectionKeys.JOIN);
    Setting reference = join.required("table");
    TableName table = declared.resolve(reference);
    Setting match = join.required("match");
    List<GoldTable.Match> pairs =
        match.isMapping()
            ? match.entries().stream()
                .map(pair -> new GoldTable.Match(new Text(pair.key(), pair.place()), pair.text()))
                .toList()
            : match.names().stream().map(name -> new GoldTable.Match(name, name)).toList();
    Names.requireDistinct(pairs.stream().map(GoldTable.Match::there).toList(), match);
    GoldTable.Join read = new GoldTable.Join(table, item.place(), pairs);
    // A view's key follows from its query and the tables above, so it is left for check.
    if (!declared.isView(table)) {
      Join.requireWholeKey(read, keyOf(table, reference), match.path(), match.place());
    }
    return read;
  }

  private List<String> keyOf(TableName name, Setting reference) {
    for (TableDefinition table : upstream) {
      if (table.name().equals(name) && table instanceof SilverTable silver) {
        SilverTable.Versions versions = silver.versions();
        if (versions != null && versions.keep() == SilverTable.Keep.LATEST) {
          return versions.key().stream().map(Text::value).toList();
        }
      }
    }
    throw reference.error(
        ("is %s, which has no \"latest\". A join needs one row per key: join a silver table"
                + " with latest: {key: […]}, or write this table as a view.")
            .formatted(name));
  }

  private GoldTable.Window window(Setting setting) {
    Section window = setting.section(SectionKeys.WINDOW);
    Duration size = Quantities.positiveDuration(window.required("size"));
    Duration slide = window.optional("slide").map(Quantities::positiveDuration).orElse(size);
    if (slide.compareTo(size) > 0) {
      throw window
          .required("slide")
          .error(
              "(%s) is longer than size (%s), so rows between windows would be lost."
                  .formatted(window.required("slide").string(), window.required("size").string()));
    }
    if (slide.compareTo(size.dividedBy(limits.windowsPerRow())) < 0) {
      throw window
          .required("slide")
          .error(
              ("(%s) is so much shorter than size (%s) that each row would count in more than %d"
                      + " windows. Use a longer slide or a shorter size, or raise limits.windows_per_row.")
                  .formatted(
                      window.required("slide").string(),
                      window.required("size").string(),
                      limits.windowsPerRow()));
    }
    GoldTable.Window.Align align =
        window.read("align", key -> key.choice(GoldTable.Window.Align.class));
    if (align == GoldTable.Window.Align.LOCAL
        && Stream.of(size, slide)
            .anyMatch(span -> !span.equals(span.truncatedTo(ChronoUnit.HOURS)))) {
      throw window
          .required("align")
          .error(
              "can be local only if size and slide are whole hours, since the hour that a clock change repeats cannot be split.");
    }
    return new GoldTable.Window(window.required("column").text(), size, slide, align);
  }

  private static GoldTable.Watermark watermark(Setting setting) {
    Section watermark = setting.section(SectionKeys.WATERMARK);
    return new GoldTable.Watermark(
        watermark.required("column").text(), Quantities.duration(watermark.required("delay")));
  }

  private static Chart chart(Setting item) {
    Section chart = item.section(SectionKeys.CHART);
    return new Chart(
        chart.read("title", Setting::string),
        chart.optional("type").map(type -> type.choice(Chart.Kind.class)).orElse(Chart.Kind.LINE),
        chart.required("x").text(),
        chart.required("y").names(),
        chart.read("for_each", GoldReader::forEach),
        chart.optional("series").map(Setting::names).orElse(List.of()),
        chart.read("aggregate", each -> each.choice(Chart.Aggregation.class)));
  }

  private static Chart.ForEach forEach(Setting setting) {
    int usualTop = 10;
    if (!setting.isMapping()) {
      return new Chart.ForEach(setting.names(), usualTop, null);
    }
    Section each = setting.section(SectionKeys.FOR_EACH);
    return new Chart.ForEach(
        each.required("column").names(),
        each.optional("top").map(top -> top.integer(1, 100)).orElse(usualTop),
        each.read("by", Setting::text));
  }
}
