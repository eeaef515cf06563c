package dev.medallion.watcher.read;

import dev.medallion.schemas.text.Spelling.Mark;

/**
 * How to read 1.234 and 1,234 when no number in the file shows which mark is the decimal one. That
 * depends on the kind of file.
 */
enum DecimalConvention {
  /** Where commas separate fields, the decimal mark is a point. */
  COMMA_SEPARATED(Mark.POINT, Mark.POINT),
  /** Such files usually have decimal commas. So 1,234 is a fraction, and 1.234 is ambiguous. */
  SEMICOLON_SEPARATED(Mark.UNKNOWN, Mark.COMMA),
  /** 1.234 is a fraction. 1,234 is ambiguous: it may be a fraction or over a thousand. */
  OTHER_FILE(Mark.POINT, Mark.UNKNOWN),
  /**
   * As {@link #OTHER_FILE}, but an ambiguous column stays text and nothing is refused. For text in
   * Parquet, folder names and topics.
   */
  NEVER_REFUSED(Mark.POINT, Mark.UNKNOWN);

  private final Mark givenPoint;
  private final Mark givenComma;

  DecimalConvention(Mark givenPoint, Mark givenComma) {
    this.givenPoint = givenPoint;
    this.givenComma = givenComma;
  }

  /** The decimal mark of a column whose ambiguous numbers hold a point, a comma, or both. */
  Mark mark(boolean point, boolean comma) {
    if (point && comma && givenPoint != givenComma) {
      return Mark.UNKNOWN;
    }
    return comma ? givenComma : point ? givenPoint : Mark.POINT;
  }
}
