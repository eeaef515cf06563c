package dev.medallion.pipeline.plan.internal;

/**
 * What differs between the layers though their operators are the same. Stored state and the readers
 * of topics rest on each of these, so they are fixed.
 */
public enum Conventions {
  SILVER("rows"),
  GOLD("intake");

  private final String firstStage;

  Conventions(String firstStage) {
    this.firstStage = firstStage;
  }

  /** The name of the stage that reads the inputs, under which its state is stored. */
  public String firstStage() {
    return firstStage;
  }

  /**
   * Gold knows a row that is taken back by its values, and may evaluate it again. So it reads each
   * record in the types that it was written in, and gets the same results both times. Silver knows
   * the row by its record's very bytes, and reads every record in its input's widest types.
   */
  public boolean takesBackByValue() {
    return this == GOLD;
  }

  /**
   * Gold has rows before all its inputs have columns: a fact that no row is joined to yet, a count
   * of nothing. So a column computed from one with no type yet is declared only with its first
   * value, and may still become text.
   */
  public boolean hasProvisionalTypes() {
    return this == GOLD;
  }

  /** Silver keeps rescued data and lineage at the end of a row. Gold appends new columns. */
  public boolean keepsLineageLast() {
    return this == SILVER;
  }
}
