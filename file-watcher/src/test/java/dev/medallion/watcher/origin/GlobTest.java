package dev.medallion.watcher.origin;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GlobTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          *.csv            | a.csv               | true
          *.csv            | x/a.csv             | false
          *.csv            | a-csv               | false
          *.csv            | _a.csv              | false
          **/*.csv         | a.csv               | true
          **/*.csv         | x/y/a.csv           | true
          **.csv           | x/y/a.csv           | true
          20*              | 2024/01/a.csv       | true
          20*/             | 2024/a.csv          | true
          a?.csv           | a1.csv              | true
          a?.csv           | a12.csv             | false
          *.{csv,json}     | a.json              | true
          *.{csv,json}     | a.txt               | false
          {a/b,c}/*.csv    | a/b/1.csv           | true
          {a,{b,c}x}.csv   | cx.csv              | true
          m[0-3].csv       | m2.csv              | true
          m[!0-3].csv      | m2.csv              | false
          sales[1] 50%.csv | sales[1] 50%.csv    | true
          [z-a].csv        | [z-a].csv           | true
          {*               | {a                  | true
          **               | x/.git/a            | false
          **               | _temporary/0/a.csv  | false
          **               | _region=north/a.csv | true
          **               | batch.tmp/a.csv     | false
          **               | a.csv.PART          | false
          **               | a.csv.crdownload    | false
          **               | a.csv.crc           | false
          """)
  void takes(String glob, String path, boolean taken) {
    assertThat(Glob.of(glob).takesFile(path)).isEqualTo(taken);
  }

  @Test
  void folderThatCannotMatchIsNotEntered() {
    assertThat(Glob.of("2024-*/*.csv").entersFolder("2024-01")).isTrue();
    assertThat(Glob.of("2024-*/*.csv").entersFolder("2023-01")).isFalse();
  }
}
