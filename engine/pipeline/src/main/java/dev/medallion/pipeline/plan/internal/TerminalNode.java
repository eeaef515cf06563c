package dev.medallion.pipeline.plan.internal;

/**
 * A node that makes new rows from all those of a key. Its operator writes the table's records
 * itself, so only {@link Write} can follow it.
 */
public sealed interface TerminalNode extends UnaryNode permits Latest, History, Aggregate {
  @Override
  default boolean isKeyed() {
    return true;
  }
}
