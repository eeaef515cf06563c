package dev.medallion.pipeline.expression;

import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.Place;
import dev.medallion.pipeline.Text;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;

/** One row, and short ways to compile and evaluate against it. */
final class Examples {
  static final ZoneId NEW_YORK = ZoneId.of("America/New_York");
  static final ExpressionCompiler COMPILER = new ExpressionCompiler(NEW_YORK, Limits.DEFAULT);
  static final Scope SCOPE =
      Scope.of(
          RowSchema.of(
              new Column("fare", ColumnType.DOUBLE),
              new Column("price", ColumnType.decimal(12, 2)),
              new Column("seats", ColumnType.LONG),
              new Column("note", ColumnType.STRING),
              new Column("end", ColumnType.TIMESTAMP),
              new Column("empty", ColumnType.VOID)));

  private Examples() {}

  /** Its time is noon on the day before New York's clocks went forward. */
  static Object[] row(String note) {
    return new Object[] {
      2.675,
      new BigDecimal("19.99"),
      3L,
      note,
      Instant.parse("2024-03-09T17:00:00Z").getEpochSecond() * 1_000_000,
      null
    };
  }

  static Text text(String sql) {
    return new Text(sql, new Place("pipeline.yaml", 7));
  }

  static Expression compile(String sql) {
    return COMPILER.compile(text(sql), SCOPE);
  }

  static Object evaluate(String sql) {
    return compile(sql).evaluate(row("a,b"));
  }
}
