package dev.medallion.pipeline.expression;

/** What is wrong with an expression, before the compiler adds where it was written. */
final class InvalidExpressionException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  InvalidExpressionException(String message) {
    super(message);
  }
}
