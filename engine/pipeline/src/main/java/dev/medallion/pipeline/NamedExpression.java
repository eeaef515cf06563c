package dev.medallion.pipeline;

/** One entry of {@code columns}, {@code group_by} or {@code measures}. */
public record NamedExpression(String name, Text expression) {}
