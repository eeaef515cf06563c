package dev.medallion.watcher.read;

import dev.medallion.schemas.text.Spelling.Mark;

/** What a kind of file means by 1.234 or 1,234 when none of its numbers tells. */
enum DecimalHabit {
  /** Where commas separate fields, the decimal mark is a point. */
  COMMA_SEPARATED(Mark.POINT, Mark.POINT),
  /** Semicolons are used to free the comma for decimals, so 1.234 may well be a thousand. */
  SEMICOLON_SEPARATED(Mark.UNKNOWN, Mark.COMMA),
  /** Programs write 1.234, but only people write 1,234, and they mean either. */
  OTHER_FILE(Mark.POINT, Mark.UNKNOWN),
  /** The same for text in Parquet, a folder's name or a topic, where doubt refuses nothing. */
  NEVER_REFUSED(Mark.POINT, Mark.UNKNOWN);

  private final Mark givenPoint;
  private final Mark givenComma;

  DecimalHabit(Mark givenPoint, Mark givenComma) {
    this.givenPoint = givenPoint;
    this.givenComma = givenComma;
  }

  /** The decimal mark of a column whose doubtful numbers hold these characters. */
  Mark mark(boolean point, boolean comma) {
    if (point && comma && givenPoint != givenComma) {
      return Mark.UNKNOWN;
    }
    return comma ? givenComma : point ? givenPoint : Mark.POINT;
  }
}
