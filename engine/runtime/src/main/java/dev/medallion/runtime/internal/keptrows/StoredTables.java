package dev.medallion.runtime.internal.keptrows;

import dev.medallion.schemas.RowSchema;
import java.util.Optional;
import java.util.function.BiConsumer;

/** What the current generations of a catalog's tables have stored. Names are in lower case. */
public interface StoredTables {
  /** A table's newest schema; empty while nothing is known of its columns. */
  Optional<RowSchema> schema(String table);

  /** Hands over the keys and values of all its tasks' states. Some may have been deleted since. */
  void readState(String table, BiConsumer<byte[], byte[]> each);
}
