package dev.medallion.lake.print;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import java.io.IOException;
import java.io.StringWriter;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowPrinterTest {
  private static final List<Column> COLUMNS =
      List.of(new Column("name", ColumnType.STRING), new Column("n", ColumnType.DOUBLE));
  private static final String STEERING = "\033[2J\u009b";

  private final StringWriter text = new StringWriter();

  @Test
  void csvTellsNullFromTheEmptyString() {
    assertThat(print(OutputFormat.CSV, false, row("", null), row(null, 1.5), row("a,\"b\"\n", 2.0)))
        .isEqualTo("name,n\n\"\",\n,1.5\n\"a,\"\"b\"\"\n\",2.0\n");
  }

  @Test
  void csvKeepsControlCharactersInAFile() {
    assertThat(print(OutputFormat.CSV, false, row(STEERING, null))).contains(STEERING);
  }

  @ParameterizedTest
  @CsvSource({"CSV,true", "TABLE,false", "JSON,false"})
  void controlCharactersCannotReachATerminal(OutputFormat format, boolean terminal) {
    assertThat(print(format, terminal, row(STEERING, null)))
        .containsIgnoringCase("\\u001b[2J\\u009b");
  }

  @Test
  void jsonIsValidWithNan() throws IOException {
    String json = print(OutputFormat.JSON, false, row(STEERING, Double.NaN), row(null, 1e300));
    JsonNode rows = new ObjectMapper().readTree(json);
    assertThat(rows.at("/0/name").asText()).isEqualTo(STEERING);
    assertThat(rows.at("/0/n").textValue()).isEqualTo("NaN");
    assertThat(rows.at("/1/n").doubleValue()).isEqualTo(1e300);
  }

  @Test
  void jsonWithNoRowsIsAnEmptyArray() {
    assertThat(print(OutputFormat.JSON, false)).isEqualTo("[]\n");
  }

  @Test
  void tableAlignsNumbersRightAndWideLettersByTheirWidth() {
    assertThat(print(OutputFormat.TABLE, false, row("東京都", 10.5), row("Oslo", null)).lines())
        .containsExactly("name       n", "------  ----", "東京都  10.5", "Oslo    null");
  }

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '`',
      value = {
        "=A1,'=A1",
        "+1+1,'+1+1",
        "-x,'-x",
        "@SUM,'@SUM",
        "`\tx`,'\tx",
        "-1.5e3,-1.5e3",
        "+44,+44",
        "a=b,a=b"
      })
  void spreadsheetSeesNoFormula(String value, String written) {
    try (RowPrinter printer =
        RowPrinter.forSpreadsheet(
            List.of(new Column(value, ColumnType.STRING)), ZoneOffset.UTC, Output.to(text))) {
      printer.print(new Object[] {value});
    }
    assertThat(text.toString().lines()).containsExactly(written, written);
  }

  private static Object[] row(String name, Double number) {
    return new Object[] {name, number};
  }

  private String print(OutputFormat format, boolean terminal, Object[]... rows) {
    try (RowPrinter printer =
        RowPrinter.open(format, COLUMNS, ZoneOffset.UTC, new Output(text, terminal))) {
      Arrays.stream(rows).forEach(printer::print);
    }
    return text.toString();
  }
}
