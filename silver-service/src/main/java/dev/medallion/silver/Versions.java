package dev.medallion.silver;

import dev.medallion.schemas.wire.Change;

/** {@code latest} or {@code history}: decides which versions of each key the table shows. */
interface Versions {
  /** A version comes, or one that came is taken back. */
  void apply(Change change, Version version);

  default void flush() {}

  default void close() {}
}
