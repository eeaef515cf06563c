package dev.medallion.pipeline.plan.internal;

/**
 * The ways in which silver and gold run the same operators differently. None may change: stored
 * state and the readers of topics depend on them.
 */
public enum LayerRules {
  SILVER("rows"),
  GOLD("intake");

  private final String firstStage;

  LayerRules(String firstStage) {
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
   * Whether a type that is computed from a void column stays undeclared until the first value. Gold
   * needs this, since it writes rows before all its inputs have columns, such as a left row with no
   * match yet.
   */
  public boolean hasProvisionalTypes() {
    return this == GOLD;
  }

  /** Silver keeps rescued data and lineage at the end of a row. Gold appends new columns. */
  public boolean keepsLineageLast() {
    return this == SILVER;
  }
}
