package dev.medallion.conformance.retraction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.ValueText;
import dev.medallion.schemas.internal.RecordChange;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.testing.PipelineDriver;
import dev.medallion.watcher.read.FileReaders;
import dev.medallion.watcher.read.InputFile;
import dev.medallion.watcher.read.Survey;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real files with nested values, through bronze and the operators of the table keys. */
class NestedTablesTest {
  @TempDir Path folder;
  private Pipeline pipeline;
  private PipelineDriver driver;
  private final List<byte[]> published = new ArrayList<>();

  @AfterEach
  void close() {
    driver.close();
  }

  @Test
  void misfitIsNullAndRescuedUnderItsPath() throws Exception {
    start("nested: columns", "");
    load("1.jsonl", "{'lines':[{'qty':1}],'m':{'1':2}}");
    load("2.jsonl", "{'lines':[{'qty':2},{'qty':'many'},7],'m':{'3':[4]}}", "{'lines':'none'}");
    assertThat(values("bronze.a", "lines"))
        .containsExactly("[{'qty':1}]", "[{'qty':2},{'qty':null},null]", null);
    assertThat(values("bronze.a", "_rescued_data"))
        .containsExactly(
            null, "{'lines[1].qty':'many','lines[2]':'7','m['3']':'[4]'}", "{'lines':'none'}");
    assertThat(driver.notices())
        .anyMatch(
            text ->
                text.contains("\"many\" in \"lines[1].qty\" (2.jsonl, row 1) does not fit long"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      nested: columns                      | {'a':2,'b':[3]} |
      nested: columns, new_columns: rescue | {'a':2}         | {'s.b':'[3]'}
      nested: columns, new_columns: ignore | {'a':2}         |
      schema: {s: 'struct<a: int>'}        | {'a':2,'b':[3]} |
      """)
  void newFieldFollowsThePolicyForNewColumns(String keys, String value, String rescued)
      throws Exception {
    start(keys, "");
    load("1.jsonl", "{'s':{'a':1}}");
    driver.restart();
    load("2.jsonl", "{'s':{'b':[3],'a':2}}");
    assertThat(values("bronze.a", "s").get(1)).isEqualTo(value);
    assertThat(values("bronze.a", "_rescued_data")).containsExactly(null, rescued);
  }

  @Test
  void newFieldStopsATableThatMayNotChange() throws Exception {
    start("nested: columns, new_columns: fail", "");
    load("1.jsonl", "{'s':[{'a':1}]}");
    load("2.jsonl", "{'s':[{'a':2,'b':3}]}");
    assertThat(driver.stopReason("bronze.a").orElseThrow()).contains("\"s[].b\" (long)");
  }

  @Test
  void declaredTypeReadsJsonInACsvCell() throws Exception {
    start("schema: {v: 'map<int, array<date>>'}", "");
    load("1.csv", "id,v", "1,'{''7'': [''2024-01-02''], ''x'': 1}'", "2,", "3,{oops");
    assertThat(values("bronze.a", "v")).containsExactly("{'7':['2024-01-02']}", null, null);
    assertThat(values("bronze.a", "_rescued_data"))
        .containsExactly("{'v['x']':'1'}", null, "{'v':'{oops'}");
  }

  @Test
  void columnThatStaysTextIsNamedOnce() throws Exception {
    start("nested: columns", "");
    load("1.jsonl", "{'v':'unknown','log':'[INFO]'}", "{'v':{'a':1}}", "{'v':[1]}");
    // An attempt that crashes has shown it too.
    assertThat(driver.notices().stream().distinct())
        .singleElement()
        .asString()
        .contains("column \"v\" is text", "1.jsonl, row 2");
  }

  @Test
  void valuesCompareByContentWhileTheirTypeGrows() throws Exception {
    start(
        "nested: columns, changed_files: replace",
        """
        silver:
          once: {from: bronze.a, dedup: [s, m]}
          last: {from: bronze.a, latest: {key: [s, m]}}
          versions: {from: bronze.a, history: {key: id, track: [s, m]}}
        gold:
          joined: {from: bronze.a, join: [{table: silver.last, match: [s, m]}]}
          groups: {from: bronze.a, group_by: [s, m], measures: {rows: count(*)}}
        """);
    load("1.jsonl", "{'id':1,'n':1,'s':{'a':1,'b':'x'},'m':{}}");
    load(
        "2.jsonl",
        "{'id':1,'n':2,'s':{'c':null,'b':'x','a':1},'m':{}}",
        "{'id':1,'n':3,'s':{'c':true},'m':{'1':1,'2':2}}",
        "{'id':1,'n':4,'s':{'c':true},'m':{'2':2,'1':1}}");
    assertThat(values("silver.once", "n")).containsExactlyInAnyOrder("1", "3");
    assertThat(values("silver.last", "n")).containsExactlyInAnyOrder("2", "4");
    assertThat(values("silver.versions", "n")).containsExactlyInAnyOrder("1", "3");
    assertThat(values("gold.joined", "last_n")).containsExactlyInAnyOrder("2", "2", "4", "4");
    assertThat(values("gold.groups", "rows")).containsExactly("2", "2");

    feed(RecordChange.with(published.get(0), Change.DELETE));
    driver.run();
    assertThat(values("silver.once", "n")).containsExactlyInAnyOrder("2", "3");
    assertThat(values("silver.versions", "n")).containsExactlyInAnyOrder("2", "3");
    assertThat(values("gold.groups", "rows")).containsExactlyInAnyOrder("1", "2");
  }

  @Test
  void computedStructIsStoredWithTidyNames() throws Exception {
    start(
        "nested: columns",
        "silver: {t: {from: bronze.a, columns: {s: \"named_struct('net (eur)', v.a)\"}}}");
    load("1.jsonl", "{'v':{'a':1}}");
    assertThat(values("silver.t", "s")).containsExactly("{'net_eur':1}");
  }

  @Test
  void strayValueDoesNotHideTheNewFieldsOfItsFile() throws Exception {
    start("nested: columns", "");
    load("1.jsonl", "{'s':{'t':{'a':1}}}");
    load("2.jsonl", "{'s':''}", "{'s':{'t':0}}", "{'s':{'t':{'b':2}}}");
    assertThat(driver.schema("bronze.a").orElseThrow().column(0))
        .hasToString("s struct<t: struct<a: long, b: long>>");
    assertThat(values("bronze.a", "_rescued_data"))
        .containsExactly(null, "{'s':''}", "{'s.t':'0'}", null);
  }

  private void start(String keys, String tables) {
    String yaml =
        "name: t\nkafka: {partitions: 3}\nbronze: {a: {path: a, %s}}\n%s".formatted(keys, tables);
    pipeline = PipelineFile.parse(yaml, folder.resolve("p.yaml"));
    driver = RawRows.driver(pipeline, folder, 1);
  }

  /** Reads a file as the watcher does. Its lines have single quotes in place of double ones. */
  private void load(String name, String... lines) throws Exception {
    Path file =
        Files.writeString(folder.resolve(name), String.join("\n", lines).replace('\'', '"') + "\n");
    Survey survey =
        new FileReaders(source(), pipeline.limits(), pipeline.timezone())
            .survey(new InputFile(file, Files.size(file), name));
    int schemaId =
        driver
            .schemas()
            .register(driver.topics().raw(source().name()), survey.rawSchema())
            .schemaId();
    long scan = published.size() + 1L;
    AvroOutput out = new AvroOutput();
    survey.read(
        0,
        new dev.medallion.watcher.read.RawRows() {
          private long row;

          @Override
          public AvroOutput beginRow() {
            out.begin(schemaId, new Envelope(Change.INSERT, scan, published.size() + 1));
            return out;
          }

          @Override
          public void endRow() {
            out.writeColumn(ColumnType.STRING, name);
            out.writeColumn(ColumnType.LONG, ++row);
            out.writeColumn(ColumnType.TIMESTAMP, 0L);
            feed(out.toByteArray());
          }
        });
    driver.run();
  }

  private void feed(byte[] record) {
    published.add(record);
    driver.feedTopic(driver.topics().raw(source().name()), 0, record);
  }

  private BronzeTable source() {
    return pipeline.tables(BronzeTable.class).get(0);
  }

  /** A column's values as text, with single quotes in place of double ones. */
  private List<String> values(String table, String column) {
    RowSchema schema = driver.schema(table).orElseThrow();
    ColumnType type = schema.column(schema.indexOf(column)).type();
    return driver.rows(table).stream()
        .map(row -> row.get(column))
        .map(
            value ->
                value == null
                    ? null
                    : ValueText.of(padded(value, type), type, ZoneOffset.UTC).replace('"', '\''))
        .toList();
  }

  /** An older record's struct lacks the last fields. */
  private static Object padded(Object value, ColumnType type) {
    return type.kind() == ColumnType.Kind.STRUCT
        ? Arrays.asList(Arrays.copyOf(((List<?>) value).toArray(), type.fields().size()))
        : value;
  }
}
