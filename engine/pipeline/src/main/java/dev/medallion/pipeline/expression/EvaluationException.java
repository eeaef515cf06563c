package dev.medallion.pipeline.expression;

import dev.medallion.schemas.MedallionException;

/** An expression has no value for one row. Many rows may fail, so it records no stack trace. */
public final class EvaluationException extends MedallionException {
  private static final long serialVersionUID = 1L;

  public EvaluationException(String message) {
    super(message);
  }

  @Override
  public synchronized Throwable fillInStackTrace() {
    return this;
  }
}
