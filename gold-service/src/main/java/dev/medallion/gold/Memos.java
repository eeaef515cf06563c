package dev.medallion.gold;

import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.SortedKeys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Remembers something about each row that came, by the row's identity, until the row goes. Equal
 * rows share an entry, in which equal memos are counted rather than repeated.
 */
final class Memos {
  private static final class Memo {
    final byte[] content;
    long copies;

    Memo(byte[] content, long copies) {
      this.content = content;
      this.copies = copies;
    }
  }

  private final State state;
  private final byte kind;
  private final AvroOutput out = new AvroOutput();

  Memos(State state, byte kind) {
    this.state = state;
    this.kind = kind;
  }

  void add(byte[] identity, byte[] content) {
    byte[] key = SortedKeys.key(kind, identity);
    List<Memo> memos = parse(state.get(key));
    if (memos.isEmpty() || !Arrays.equals(memos.get(memos.size() - 1).content, content)) {
      memos.add(new Memo(content, 1));
    } else {
      memos.get(memos.size() - 1).copies++;
    }
    store(key, memos);
  }

  /** The memo that {@link #take} would return. */
  byte @Nullable [] peek(byte[] identity) {
    List<Memo> memos = parse(state.get(SortedKeys.key(kind, identity)));
    return memos.isEmpty() ? null : memos.get(memos.size() - 1).content;
  }

  boolean isEmpty() {
    boolean[] empty = {true};
    Stored.scan(
        state,
        SortedKeys.key(kind),
        (key, value) -> {
          empty[0] = false;
          return false;
        });
    return empty[0];
  }

  /** Forgets and returns the newest memo of a row; null if there is none. */
  byte @Nullable [] take(byte[] identity) {
    byte[] key = SortedKeys.key(kind, identity);
    List<Memo> memos = parse(state.get(key));
    if (memos.isEmpty()) {
      return null;
    }
    Memo last = memos.get(memos.size() - 1);
    if (--last.copies == 0) {
      memos.remove(memos.size() - 1);
    }
    store(key, memos);
    return last.content;
  }

  /** Streams every memo whose identity starts with a prefix, with the rest of that identity. */
  void forEach(byte[] prefix, BiConsumer<byte[], byte[]> action) {
    Stored.scan(
        state,
        SortedKeys.key(kind, prefix),
        (key, value) -> {
          byte[] rest = Arrays.copyOfRange(key, 1 + prefix.length, key.length);
          for (Memo memo : parse(value)) {
            for (long copy = 0; copy < memo.copies; copy++) {
              action.accept(rest, memo.content);
            }
          }
          return true;
        });
  }

  private void store(byte[] key, List<Memo> memos) {
    if (memos.isEmpty()) {
      state.delete(key);
      return;
    }
    out.reset();
    for (Memo memo : memos) {
      out.writeBytes(memo.content);
      out.writeLong(memo.copies);
    }
    state.put(key, out.toByteArray());
  }

  private static List<Memo> parse(byte @Nullable [] value) {
    List<Memo> memos = new ArrayList<>(1);
    if (value != null) {
      AvroInput in = Stored.read(value);
      while (in.position() < value.length) {
        memos.add(new Memo(in.readBytes(), in.readLong()));
      }
    }
    return memos;
  }
}
