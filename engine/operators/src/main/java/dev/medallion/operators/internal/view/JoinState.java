package dev.medallion.operators.internal.view;

import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.tuple.TupleContext;
import dev.medallion.runtime.internal.paged.PagedMap;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;

/**
 * The stored rows of a join, of which one key's are open at a time. A key's entry has both sides'
 * counts, and the first page of each. Most keys have only a few rows, so neighbouring entries share
 * one of the store's, and keys are best opened in order.
 */
final class JoinState {
  private static final byte KEYS = 'k';
  private static final byte FURTHER_PAGES = 'p';

  private final PagedMap entries;
  private final JoinSide[] sides = new JoinSide[2];
  private final AvroOutput out = new AvroOutput();
  private byte[] key = Bytes.NONE;

  JoinState(TupleContext context) {
    entries = context.store().within(new byte[] {KEYS}).paged(PagedMap.Layout.BATCHES);
    for (int side = 0; side < sides.length; side++) {
      sides[side] =
          new JoinSide(
              context.store().within(new byte[] {FURTHER_PAGES, (byte) side}),
              context.onlyAppends(side));
    }
  }

  void open(byte[] next) {
    key = next;
    byte[] stored = entries.get(key);
    AvroInput in = stored == null ? null : Bytes.read(stored);
    for (JoinSide side : sides) {
      side.open(key, in);
    }
  }

  /** Of the key that is open. */
  JoinSide side(int side) {
    return sides[side];
  }

  /** Keeps the changes to the key that is open. */
  void save() {
    if (sides[0].rows() == 0 && sides[1].rows() == 0) {
      entries.take(key);
      return;
    }
    out.reset();
    sides[0].write(out);
    sides[1].write(out);
    entries.put(key, out.toByteArray());
  }

  /** Writes all that was saved to the store. */
  void flush() {
    entries.flush();
  }

  void discard() {
    entries.discard();
  }
}
