package dev.medallion.operators.internal.versions;

import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.pipeline.Text;
import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.wire.AvroOutput;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The first part of each version's rank. It is above 0 only where an earlier Medallion let {@code
 * order_by} change over old rows, so that later versions follow all earlier ones.
 */
final class OrderEpoch {
  private OrderEpoch() {}

  static int of(State state) {
    byte[] stored = new PrefixedStore(state, KeyPrefix.ORDER_EPOCH).get(Bytes.NONE);
    return stored == null ? 0 : (int) Bytes.read(stored).readLong();
  }

  /** Starts epoch 0 in a new state, with the definition and the order that it is of. */
  static void begin(OperatorContext context, @Nullable Text orderBy) {
    PrefixedStore store = context.store(KeyPrefix.ORDER_EPOCH);
    if (store.get(Bytes.NONE) == null) {
      AvroOutput out = new AvroOutput();
      out.writeLong(0);
      out.writeString(context.plan().table().fingerprint());
      out.writeString(Column.fold(Objects.toString(orderBy, "")).replaceAll("[\\s`]", ""));
      store.put(Bytes.NONE, out.toByteArray());
    }
  }
}
