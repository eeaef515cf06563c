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
 * id share an entry, in which equal values are counted rather than repeated.
 */
public final class MultimapState {
  /** A value, and how many times in a row it was added. */
  private static final class Run {
    final byte[] content;
    long copies;

    Run(byte[] content, long copies) {
      this.content = content;
      this.copies = copies;
    }
  }

  private final PrefixedStore store;
  private final AvroOutput out = new AvroOutput();
  private boolean mayHaveAny;

  public MultimapState(PrefixedStore store) {
    this.store = store;
    this.mayHaveAny = !store.isEmpty();
  }

  /** False as long as there has been none, which spares most tables a lookup for each removal. */
  public boolean mayHaveAny() {
    return mayHaveAny;
  }

  public void add(byte[] id, byte[] content) {
    List<Run> runs = load(id);
    if (runs.isEmpty() || !Arrays.equals(runs.get(runs.size() - 1).content, content)) {
      runs.add(new Run(content, 1));
    } else {
      runs.get(runs.size() - 1).copies++;
    }
    store(id, runs);
    mayHaveAny = true;
  }

  /** The value that {@link #take} would return. */
  public byte @Nullable [] peek(byte[] id) {
    List<Run> runs = load(id);
    return runs.isEmpty() ? null : runs.get(runs.size() - 1).content;
  }

  /** Forgets and returns the newest value of a row; null if there is none. */
  public byte @Nullable [] take(byte[] id) {
    List<Run> runs = load(id);
    if (runs.isEmpty()) {
      return null;
    }
    Run last = runs.get(runs.size() - 1);
    if (--last.copies == 0) {
      runs.remove(runs.size() - 1);
    }
    store(id, runs);
    return last.content;
  }

  /** Streams every value whose id starts with a prefix, with the rest of that id. */
  public void forEach(byte[] prefix, BiConsumer<byte[], byte[]> action) {
    store.forEach(
        prefix,
        (id, value) -> {
          byte[] rest = Bytes.from(id, prefix.length);
          for (Run run : parse(value)) {
            for (long copy = 0; copy < run.copies; copy++) {
              action.accept(rest, run.content);
            }
          }
        });
  }

  private List<Run> load(byte[] id) {
    byte[] value = mayHaveAny ? store.get(id) : null;
    return parse(value == null ? Bytes.NONE : value);
  }

  private void store(byte[] id, List<Run> runs) {
    if (runs.isEmpty()) {
      store.delete(id);
      return;
    }
    out.reset();
    for (Run run : runs) {
      out.writeBytes(run.content);
      out.writeLong(run.copies);
    }
    store.put(id, out.toByteArray());
  }

  private static List<Run> parse(byte[] value) {
    List<Run> runs = new ArrayList<>(1);
    AvroInput in = Bytes.read(value);
    while (in.position() < value.length) {
      runs.add(new Run(in.readBytes(), in.readLong()));
    }
    return runs;
  }
}
