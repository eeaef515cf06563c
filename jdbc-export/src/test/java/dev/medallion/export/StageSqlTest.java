package dev.medallion.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Only the text of the statements: no test reaches Snowflake. */
class StageSqlTest {
  private final StageSql sql =
      new StageSql(
          "\"S\".\"T\"",
          name -> "\"S\".\"" + name + "\"",
          List.of("\"ID\"", "\"N\""),
          List.of("\"ID\""));

  @Test
  void rowsAreStagedAndCopiedIntoATableWithTheTargetsTypes() {
    List<String> statements = new ArrayList<>(sql.create(StageSql.Part.PUT));
    statements.add(sql.put(StageSql.Part.PUT, Path.of("/tmp/my files/1.csv.gz")));
    statements.add(sql.copy(StageSql.Part.PUT));

    assertThat(statements)
        .containsExactly(
            "create or replace temporary stage \"S\".\"MEDALLION_STAGE_PUT\"",
            "create or replace temporary table \"S\".\"MEDALLION_PUT\" as select 0::number(38,0) as \"_MEDALLION_ROW\", \"ID\", \"N\" from \"S\".\"T\" where false",
            "put 'file:///tmp/my files/1.csv.gz' '@\"S\".\"MEDALLION_STAGE_PUT\"' auto_compress = false source_compression = gzip",
            "copy into \"S\".\"MEDALLION_PUT\" from '@\"S\".\"MEDALLION_STAGE_PUT\"' file_format = (type = csv compression = gzip"
                + " field_optionally_enclosed_by = '\"' escape_unenclosed_field = none empty_field_as_null = true"
                + " null_if = () binary_format = hex) on_error = continue");
  }

  @Test
  void pathThatTheDriverWouldMisreadIsRefused() {
    assertThatThrownBy(() -> sql.put(StageSql.Part.PUT, Path.of("/tmp/o'hara/1.csv.gz")))
        .hasMessageContainingAll("/tmp/o'hara", "java.io.tmpdir");
  }

  @Test
  void mergeAndDeleteTakeNullKeysAsEqual() {
    assertThat(sql.merge().replace("\"", ""))
        .isEqualTo(
            "merge into S.T t using S.MEDALLION_PUT s on equal_null(t.ID, s.ID) when matched then update"
                + " set t.ID = s.ID, t.N = s.N when not matched then insert (ID, N) values (s.ID, s.N)");
    assertThat(sql.delete().replace("\"", ""))
        .isEqualTo("delete from S.T t using S.MEDALLION_GONE s where equal_null(t.ID, s.ID)");
  }

  @Test
  void stagedLineKeepsNullApartFromEmptyText() {
    assertThat(StageSql.line(7, Arrays.asList(null, "", "a \"b\",\nc")))
        .isEqualTo("7,,\"\",\"a \"\"b\"\",\nc\"\n");
  }
}
