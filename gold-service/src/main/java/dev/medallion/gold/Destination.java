package dev.medallion.gold;

/** Takes the rows that one task has read or joined. */
interface Destination {
  void accept(Fact fact);

  default void flush() {}

  default void close() {}
}
