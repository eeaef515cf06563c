package dev.medallion.lake.rows;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.lake.DataFile;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DraftTest {
  private static final RowSchema PAIRS = schema("id long", "name string");
  private static final RowSchema EVERY_TYPE =
      schema(
          "b boolean",
          "i int",
          "l long",
          "d double",
          "s string",
          "day date",
          "at timestamp",
          "raw binary",
          "d9 decimal(9,2)",
          "d18 decimal(18,2)",
          "d38 decimal(38,2)",
          "nothing void");

  @TempDir Path folder;
  private TestTable t;

  static RowSchema schema(String... columns) {
    return RowSchema.of(
        Arrays.stream(columns)
            .map(text -> text.split(" ", -1))
            .map(parts -> new Column(parts[0], ColumnType.parse(parts[1]).orElseThrow()))
            .toList());
  }

  @BeforeEach
  void open() {
    t = new TestTable(folder);
  }

  @Test
  void anotherReaderFindsEveryTypeWithAndWithoutADictionary() throws SQLException {
    for (int distinct : new int[] {1, 3, 300, 2001}) {
      t = new TestTable(folder.resolve("d" + distinct));
      List<String> expected = new ArrayList<>();
      for (int i = 0; i < 2001; i++) {
        int n = i % distinct - 1;
        BigDecimal amount = BigDecimal.valueOf(n, 2);
        if (i % 7 == 3) {
          t.insert(EVERY_TYPE, new Object[EVERY_TYPE.size()]);
          expected.add(String.join("|", Collections.nCopies(11, "null")));
        } else {
          t.insert(
              EVERY_TYPE,
              n % 2 == 0,
              n,
              (long) n << 33,
              n + 0.5,
              "é" + n,
              n,
              (long) n,
              ("b" + n).getBytes(UTF_8),
              amount,
              amount,
              amount,
              null);
          expected.add(
              Stream.of(
                      n % 2 == 0,
                      n,
                      (long) n << 33,
                      n + 0.5,
                      "é" + n,
                      LocalDate.ofEpochDay(n),
                      n,
                      "b" + n,
                      amount,
                      amount,
                      amount)
                  .map(String::valueOf)
                  .collect(Collectors.joining("|")));
        }
      }
      t.commit();

      assertThat(
              t.sql(
                  "select b, i, l, d, s, day, epoch_us(\"at\"), decode(raw), d9, d18, d38 from t"))
          .isEqualTo(expected);
      assertThat(t.sql("select count(*) from t where d38 < 0"))
          .containsExactly("" + expected.stream().filter(row -> row.endsWith("-0.01")).count());
    }
  }

  @Test
  void randomChangesLeaveTheSameBagAsAList() {
    Random random = new Random(7);
    List<Object[]> model = new ArrayList<>();
    for (int commit = 0; commit < 60; commit++) {
      for (int i = random.nextInt(80); i >= 0; i--) {
        if (!model.isEmpty() && random.nextInt(5) < 2) {
          t.delete(EVERY_TYPE, model.remove(random.nextInt(model.size())));
        } else {
          model.add(randomRow(random));
          t.insert(EVERY_TYPE, model.get(model.size() - 1));
        }
      }
      assertThat(t.commit().unmatched()).isZero();
      Compaction.ifDue(t.table, t.snapshot());

      assertThat(TableRows.of(t.table, t.snapshot()).stream().map(Arrays::deepToString).sorted())
          .isEqualTo(model.stream().map(Arrays::deepToString).sorted().toList());
    }
  }

  @Test
  void removalRewritesOnlyTheFileThatHoldsItsRow() {
    t.insert(PAIRS, 1L, "a");
    t.insert(PAIRS, 1L, "a");
    t.commit();
    DataFile holder = t.snapshot().files().get(0);
    t.insert(PAIRS, 1L, "b");
    t.commit();
    t.delete(PAIRS, 1L, "a");
    t.delete(PAIRS, 9L, "never there");
    Draft.Result result = t.commit();

    assertThat(result.removed()).containsExactly(holder);
    assertThat(List.of(result.rowsAdded(), result.rowsRemoved(), result.unmatched()))
        .containsExactly(0L, 1L, 1L);
    assertThat(t.rows()).containsExactlyInAnyOrder(List.of(1L, "a"), List.of(1L, "b"));
  }

  @Test
  void moreChangesThanFitInMemoryStillNetOut() throws SQLException {
    for (long id = 0; id < 400_000; id++) {
      t.insert(PAIRS, id, "old");
    }
    for (long id = 100_000; id < 300_000; id++) {
      t.delete(PAIRS, id, "old");
      t.insert(PAIRS, id, "new");
    }
    assertThat(t.commit().rowsAdded()).isEqualTo(400_000);
    t.delete(PAIRS, 399_999L, "old");
    t.commit();

    assertThat(t.sql("select name, count(distinct id), count(*) from t group by 1 order by 1"))
        .containsExactly("new|200000|200000", "old|199999|199999");
    assertThat(folder.resolve("state/scratch").toFile().list()).containsOnly(".lock");
  }

  @Test
  void removalsFindTheirRowsInAGroupTooLargeToReadAtOnce() throws SQLException {
    t.insert(PAIRS, 0L, "a");
    t.commit();
    Path large = folder.resolve("large.parquet");
    try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        Statement sql = duck.createStatement()) {
      sql.execute(
          "copy (select range as id, if(id % 7 = 0, null, repeat('x', 50000)) as name from range(1000)) to '"
              + large
              + "'");
    }
    t.table.replace(PAIRS, List.of(large), Map.of());
    t.delete(PAIRS, 999L, "x".repeat(50_000));
    t.delete(PAIRS, 994L, null);

    assertThat(t.commit().unmatched()).isZero();
    assertThat(t.sql("select count(*), count(name), sum(id), min(length(name)) from t"))
        .containsExactly("998|856|497507|50000");
  }

  @Test
  void removalsFromBeforeManyNewColumnsTakeOnlyRowsThatAreNullInThem() throws SQLException {
    RowSchema narrow = schema("id int", "name string");
    for (int id = 0; id < 5003; id++) {
      t.insert(narrow, id, "a");
    }
    t.commit();
    for (int id = 0; id < 5000; id++) {
      t.delete(narrow, id, "a");
    }
    RowSchema wide = PAIRS;
    for (int i = 0; i < 400; i++) {
      wide = wide.with(new Column("c" + i, ColumnType.INT));
    }
    Object[] twin = Arrays.copyOf(new Object[] {7L, "a"}, wide.size());
    twin[401] = 1;
    t.insert(wide, twin);
    t.delete(narrow, 5001, "a");

    assertThat(t.commit())
        .extracting(Draft.Result::rowsAdded, Draft.Result::rowsRemoved, Draft.Result::unmatched)
        .containsExactly(1L, 5001L, 0L);
    assertThat(t.sql("select id, c399 from t order by id"))
        .containsExactly("7|1", "5000|null", "5002|null");
  }

  @Test
  void widenedTypeRewritesOldFilesAndOldRecordsStillMatch() throws SQLException {
    RowSchema narrow = schema("id int", "note void");
    t.insert(narrow, 1, null);
    t.insert(narrow, 2, null);
    t.commit();
    t.insert(narrow, 3, null);
    t.commit();
    t.insert(schema("ID double", "note date", "extra string"), 4.5, 1, "x");
    t.delete(narrow, 2, null);
    t.commit();

    assertThat(t.snapshot().schema()).isEqualTo(schema("id double", "note date", "extra string"));
    assertThat(t.snapshot().files()).hasSize(1);
    assertThat(t.sql("from t order by id"))
        .containsExactly("1.0|null|null", "3.0|null|null", "4.5|1970-01-02|x");
  }

  @Test
  void rowOfOnlyUntypedColumnsIsStoredAndTakenBack() {
    t.insert(schema("mean void"), new Object[] {null});
    t.commit();
    assertThat(t.rows()).containsExactly(Arrays.asList((Object) null));

    t.delete(schema("mean void"), new Object[] {null});
    t.insert(schema("mean double"), 2.5);
    t.commit();
    assertThat(t.rows()).containsExactly(List.of(2.5));
  }

  @Test
  void newColumnRewritesNothing() {
    t.insert(schema("id long", "name void"), 1L, null);
    t.commit();
    t.insert(schema("id long", "name string", "more int"), 2L, "b", 5);

    assertThat(t.commit().removed()).isEmpty();
    assertThat(t.rows()).containsExactly(Arrays.asList(1L, null, null), List.of(2L, "b", 5));
  }

  @Test
  void corruptRecordLeavesNoPartOfARowAndNoColumn() {
    t.insert(PAIRS, 1L, "a");
    byte[] whole = t.record(Change.INSERT, PAIRS, 2L, "bb");
    byte[] notText = whole.clone();
    notText[whole.length - 1] = (byte) 0xFF;
    byte[] other = t.record(Change.INSERT, schema("other string"), "text");

    for (byte[] bad :
        List.of(
            Arrays.copyOf(whole, whole.length - 1),
            Arrays.copyOf(whole, whole.length + 1),
            notText,
            Arrays.copyOf(other, 9))) {
      assertThatThrownBy(() -> t.accept(bad)).isInstanceOf(CorruptRecordException.class);
    }
    t.insert(PAIRS, 3L, "c");
    t.commit();
    assertThat(t.rows()).containsExactly(List.of(1L, "a"), List.of(3L, "c"));
  }

  @Test
  void statisticsBoundEveryValue() throws Exception {
    RowSchema schema = schema("n long", "text string", "at timestamp", "none int", "later void");
    t.insert(schema, 5L, "a" + "é".repeat(300), 1_500L, null, null);
    t.insert(schema, -2L, "z".repeat(300), 2_001L, null, null);
    t.commit();

    assertThat(t.snapshot().files().get(0).stats())
        .isEqualTo(
            """
            {"numRecords":2,"minValues":{"n":-2,"text":"a%s","at":"1970-01-01T00:00:00.001Z"},\
            "maxValues":{"n":5,"text":"%s{","at":"1970-01-01T00:00:00.003Z"},\
            "nullCount":{"n":0,"text":0,"at":0,"none":2,"later":2}}"""
                .formatted("é".repeat(31), "z".repeat(63)));
    assertThat(t.sql("select length(min(text)), length(max(text)) from t"))
        .containsExactly("301|300");
  }

  @Test
  void fileHasNoBoundsWhenOneColumnCanHaveNone() throws Exception {
    RowSchema schema = schema("n long", "x double", "text string");
    t.insert(schema, 5L, 1.0, "a");
    t.insert(schema, -2L, Double.NaN, "a");
    t.commit();
    t.insert(schema, 7L, 1.0, Character.toString(Character.MAX_CODE_POINT).repeat(100));
    t.commit();

    assertThat(t.snapshot().files())
        .extracting(DataFile::stats)
        .containsExactly(
            "{\"numRecords\":2,\"nullCount\":{\"n\":0,\"x\":0,\"text\":0}}",
            "{\"numRecords\":1,\"nullCount\":{\"n\":0,\"x\":0,\"text\":0}}");
    assertThat(t.sql("select n from t where x > 100")).containsExactly("-2");
  }

  private static Object[] randomRow(Random random) {
    int n = random.nextInt(40) - 20;
    Object[] row = {
      n > 0,
      n,
      n * 1_000_000_007L,
      new double[] {Double.NaN, -0.0, 0.0, n}[random.nextInt(4)],
      "s" + n % 3,
      n * 200_000,
      n * 1_001L,
      new byte[] {(byte) n},
      BigDecimal.valueOf(n, 2),
      BigDecimal.valueOf(n, 2),
      BigDecimal.valueOf(n).scaleByPowerOfTen(30).setScale(2),
      null
    };
    row[random.nextInt(row.length)] = null;
    return row;
  }
}
