package dev.medallion.lake.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import java.nio.file.Path;
import java.time.ZoneOffset;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartitionPruningTest {
  private static final TableName SALES = new TableName(Layer.BRONZE, "sales");
  private static final String ROWS =
      """
      from (values (1, date '2024-01-01', 'Oslo'), (2, date '2024-01-02', 'it''s'),
        (3, date '2025-01-01', 'Oslo'), (4, null, null)) t(id, day, city)""";

  @TempDir static Path folder;
  private static TestLake lake;

  @BeforeAll
  static void fill() {
    lake =
        new TestLake(
            folder, "bronze:\n  sales: {path: a, partition_by: [day, city]}\n  plain: {path: b}\n");
    lake.put(SALES, ROWS);
    lake.put("bronze.plain", ROWS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          1 | from $ where day = '2024-01-02'
          1 | from $ s where s.city = 'it''s' and id > 0
          2 | from $ where year(day) = 2024
          3 | from $ where city in ('Oslo', 'Bern') or day is null
          1 | from $ where city like 'O%' and day between date '2024-06-01' - interval 1 day and '2026-01-01'
          0 | select count(*) from $ where city = 'Bern'
          2 | with x as (from $ where day is null) from x union all from $ where day > '2024-12-31'
          2 | from $ a left join bronze.plain b on a.id = b.id where a.city = 'Oslo' and b.day is not null
          4 | from $ where city = 'Oslo' or id = 2
          4 | from $ where day is null and id < (select max(id) + 1 from $ where id < 9)
          4 | from bronze.plain b left join $ a on a.id = b.id where a.day is null
          4 | from $ a, bronze.plain b where b.city = 'Oslo'
          4 | select s.id from bronze.plain a join bronze.plain b using (city), $ s where city = 'Oslo'
          4 | select s.id from $ s cross join (bronze.plain a natural join bronze.plain b) where city = 'Oslo'
          2 | select s.id from $ s join bronze.plain b using (city) where city = 'Oslo'
          4 | from $ where day(day) * 3 * 1e-1 > 3e-1
          4 | from $ s(day, id) where day = 1
          4 | from $ where day < now() or random() > 2
          4 | from $ where day is null union all from query_table('$')
          4 | create view v as from $; from v union all from $ where day is null
          """)
  void onlyNeededPartitionsAreReadAndTheAnswerStays(int files, String query) {
    String sql = query.replace("$", "bronze.sales");
    try (Database database = Database.open(ZoneOffset.UTC)) {
      assertThat(database.filesFor(sql, SALES, lake.lake().table(SALES).snapshot().orElseThrow()))
          .hasSize(files);
    }
    assertThat(lake.csv(sql).lines().sorted().toList())
        .isEqualTo(lake.csv(query.replace("$", "bronze.plain")).lines().sorted().toList());
  }
}
