package dev.medallion.gold;

import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How often each value came or went since a share was begun. */
final class ValueCounts {
  private static final int BYTES_PER_ENTRY = 112;

  /** Sees one value whose count changed. */
  @FunctionalInterface
  interface Visitor {
    void visit(byte[] key, long by, @Nullable Value value);
  }

  private static final class Tally {
    final @Nullable Value value;
    long by;

    Tally(@Nullable Value value) {
      this.value = value;
    }
  }

  private final Map<MapKey, Tally> tallies = new HashMap<>();

  /** Returns about how many bytes it grew by. */
  int add(byte[] key, @Nullable Value value, int sign) {
    MapKey mapKey = new MapKey(key);
    Tally tally = tallies.get(mapKey);
    boolean isNew = tally == null;
    if (tally == null) {
      tally = new Tally(value);
      tallies.put(mapKey, tally);
    }
    tally.by += sign;
    return isNew ? BYTES_PER_ENTRY + key.length + Value.heapBytes(value) : 0;
  }

  void write(AvroOutput out) {
    tallies.forEach(
        (key, tally) -> {
          if (tally.by != 0) {
            out.writeLong(tally.by);
            out.writeBytes(key.array());
            Value.write(out, tally.value);
          }
        });
    out.writeLong(0);
  }

  static void read(AvroInput in, Visitor visitor) {
    for (long by = in.readLong(); by != 0; by = in.readLong()) {
      visitor.visit(in.readBytes(), by, Value.read(in));
    }
  }
}
