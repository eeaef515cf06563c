package dev.medallion.pipeline.expression;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Place;

/** An expression names a column that its scope lacks. */
public final class UnknownColumnException extends PipelineException {
  private static final long serialVersionUID = 1L;

  private final String column;

  UnknownColumnException(Place place, String column, String message) {
    super(place, message);
    this.column = column;
  }

  /** The name as it was written, with its qualifier if it had one. */
  public String column() {
    return column;
  }
}
