package dev.medallion.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Snowflake's own driver against a stand-in. No test reaches the service. */
class SnowflakeExportTest extends ExportContract {
  private static final Path DRIVER = Path.of("target/apart/snowflake-jdbc.jar").toAbsolutePath();

  /** Snowflake's longest name. */
  private static final String LONG = "x".repeat(255);

  private SnowflakeStandIn service;
  private String password = SnowflakeStandIn.PASSWORD;
  private String database = "shop";

  @BeforeEach
  void start() throws IOException, SQLException {
    service = new SnowflakeStandIn(folder.resolve("stages"));
  }

  @AfterEach
  void stop() throws SQLException {
    service.close();
  }

  @Override
  String connection() {
    return "url: '%s', driver: '%s', user: loader, password: %s, properties: {db: %s}"
        .formatted(service.url(), DRIVER, password, database);
  }

  @Override
  Connection inspect() throws SQLException {
    return service.inspect();
  }

  @Test
  void wrongPasswordAndUnknownDatabaseAreNamed() {
    database = "elsewhere";
    assertThatThrownBy(() -> exporting("gold.query", "into: a.b").export("select 1 as id"))
        .hasMessageStartingWith("export.copy: The connection has no database. Set \"db\"");

    password = "not-this-one";
    assertThatThrownBy(() -> exporting("gold.query", "into: a.b").refresh())
        .hasMessage(
            "export.copy: Could not connect to the database: Incorrect username or password was"
                + " specified. Check export.copy.user, password and properties.");
  }

  @Test
  void errorKeepsTheReasonBelowItsHeading() {
    sql("create table medallion_exports (unrelated int)");

    assertThatThrownBy(() -> exporting("gold.query", "into: any").export("select 1 as id"))
        .message()
        .hasLineCount(1)
        .contains("SQL compilation error: Column \"REVISION\" not found");
  }

  @Test
  void reservedNameGetsAnUnderscoreUnlessAColumnHasThatName() {
    exporting("gold.query", "into: users")
        .export("select 1 as \"current_user\", 2 as \"localtime\", 3 as localtime_");

    assertThat(sql("select current_user_, localtime_, * from users")).containsExactly("1|3|1|2|3");
  }

  @Test
  void columnKeepsItsCutNameWhenAnotherComesThatIsCutAlike() {
    ExportFixture lake = exporting("silver.keyed", "into: wide");
    lake.export("select 1 as id, 'a' as %s_a".formatted(LONG));

    for (int n : new int[] {1, 2}) {
      lake.export(
          "select 1 as id, 'whole%2$s' as %1$s, 'b%2$s' as %1$s_b, 'a%2$s' as %1$s_a"
              .formatted(LONG, n));
      assertThat(sql("select * from wide")).containsExactly("1|a%1$s|whole%1$s|b%1$s".formatted(n));
    }
    assertThat(sql("select %s from wide".formatted(LONG))).containsExactly("a2");
  }

  @Test
  void exportKeepsItsCutTableNameWhenAnotherComesThatIsCutAlike() {
    String first = entry("first", "gold.query", "into: " + LONG + "_1");
    String second = entry("second", "bronze.log", "into: " + LONG + "_2");
    new ExportFixture(folder, first).export("select 'one' as n");

    ExportFixture both = new ExportFixture(folder, second, first);
    both.export("select 'two' as n");
    new ExportFixture(folder, second).export("select 'three' as n");

    String other = "x".repeat(246) + "_" + Digests.of(LONG + "_2").substring(0, 8);
    assertThat(sql("select a.n, b.n from %s a, %s b".formatted(LONG, other)))
        .containsExactly("one|three");
  }
}
