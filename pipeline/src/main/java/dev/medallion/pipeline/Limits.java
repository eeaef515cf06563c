package dev.medallion.pipeline;

/** Bounds on input. A file past one is refused. */
public record Limits(
    int rowBytes, int columns, int jsonNesting, int expressionNesting, int gzipExpansion) {
  public static final Limits DEFAULT = new Limits(8 << 20, 5_000, 200, 200, 1_000);
}
