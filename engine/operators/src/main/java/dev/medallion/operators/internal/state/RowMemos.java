package dev.medallion.operators.internal.state;

import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Remembers something about each row that came, by the row's id, until the row goes. Rows with one
 * id share an entry, in which equal memos are counted rather than repeated.
 */
public final class RowMemos {
  private static final class Memo {
    final byte[] content;
    long copies;

    Memo(byte[] content, long copies) {
      this.content = content;
      this.copies = copies;
    }
  }

  private final PrefixedStore store;
  private final AvroOutput out = new AvroOutput();
  private boolean mayHaveAny;

  public RowMemos(PrefixedStore store) {
    this.store = store;
    this.mayHaveAny = !store.isEmpty();
  }

  /** False as long as there has been none, which spares most tables a lookup for each removal. */
  public boolean mayHaveAny() {
    return mayHaveAny;
  }

  public void add(byte[] id, byte[] content) {
    List<Memo> memos = load(id);
    if (memos.isEmpty() || !Arrays.equals(memos.get(memos.size() - 1).content, content)) {
      memos.add(new Memo(content, 1));
    } else {
      memos.get(memos.size() - 1).copies++;
    }
    store(id, memos);
    mayHaveAny = true;
  }

  /** The memo that {@link #take} would return. */
  public byte @Nullable [] peek(byte[] id) {
    List<Memo> memos = load(id);
    return memos.isEmpty() ? null : memos.get(memos.size() - 1).content;
  }

  /** Forgets and returns the newest memo of a row; null if there is none. */
  public byte @Nullable [] take(byte[] id) {
    List<Memo> memos = load(id);
    if (memos.isEmpty()) {
      return null;
    }
    Memo last = memos.get(memos.size() - 1);
    if (--last.copies == 0) {
      memos.remove(memos.size() - 1);
    }
    store(id, memos);
    return last.content;
  }

  /** Streams every memo whose id starts with a prefix, with the rest of that id. */
  public void forEach(byte[] prefix, BiConsumer<byte[], byte[]> action) {
    store.forEach(
        prefix,
        (id, value) -> {
          byte[] rest = Bytes.from(id, prefix.length);
          for (Memo memo : parse(value)) {
            for (long copy = 0; copy < memo.copies; copy++) {
              action.accept(rest, memo.content);
            }
          }
        });
  }

  private List<Memo> load(byte[] id) {
    byte[] value = mayHaveAny ? store.get(id) : null;
    return parse(value == null ? Bytes.NONE : value);
  }

  private void store(byte[] id, List<Memo> memos) {
    if (memos.isEmpty()) {
      store.delete(id);
      return;
    }
    out.reset();
    for (Memo memo : memos) {
      out.writeBytes(memo.content);
      out.writeLong(memo.copies);
    }
    store.put(id, out.toByteArray());
  }

  private static List<Memo> parse(byte[] value) {
    List<Memo> memos = new ArrayList<>(1);
    AvroInput in = Bytes.read(value);
    while (in.position() < value.length) {
      memos.add(new Memo(in.readBytes(), in.readLong()));
    }
    return memos;
  }
}
