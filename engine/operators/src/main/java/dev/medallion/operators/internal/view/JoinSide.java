package dev.medallion.operators.internal.view;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.medallion.operators.internal.key.Fingerprint;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The rows that one side of a join has for one key, in pages of about two kilobytes. A row's hash
 * says which page it is in, so a change reads and writes only that page, however many rows the key
 * has. Pages are added and removed one at a time, by linear hashing.
 *
 * <p>Where rows only come, none has to be found again. They gather in the first page, and move to a
 * new one when that is full.
 */
final class JoinSide {
  private static final int PAGE_BYTES = 2 << 10;

  /** A page that takes no more rows may as well be large, if many come at once. */
  private static final int CLOSED_PAGE_BYTES = 32 << 10;

  /** In a page: its length, its weight and its matches. */
  private static final long BYTES_AROUND_A_ROW = 3;

  private final PrefixedStore store;
  private final boolean onlyAppends;
  private final AvroOutput buffer = new AvroOutput();
  private byte[] key = Bytes.NONE;
  private long rows;
  private long bytes;
  private int pages;
  private byte[] firstPage = Bytes.NONE;

  /** The store takes all pages but each key's first. */
  JoinSide(PrefixedStore store, boolean onlyAppends) {
    this.store = store;
    this.onlyAppends = onlyAppends;
  }

  /** Turns to another key. {@code stored} is null if that has no rows. */
  void open(byte[] next, @Nullable AvroInput stored) {
    key = next;
    rows = stored == null ? 0 : stored.readLong();
    bytes = stored == null ? 0 : stored.readLong();
    pages = stored == null ? 1 : (int) stored.readLong();
    firstPage = stored == null ? Bytes.NONE : stored.readBytes();
  }

  void write(AvroOutput out) {
    out.writeLong(rows);
    out.writeLong(bytes);
    out.writeLong(pages);
    out.writeBytes(firstPage);
  }

  /** Copies count too. */
  long rows() {
    return rows;
  }

  /**
   * Shows every row, a page at a time. The visitor says whether it has changed the row's matches.
   */
  void update(Predicate<WeightedRow> visitor) {
    for (int number = 0; number < pages && rows > 0; number++) {
      byte[] page = load(number);
      List<WeightedRow> stored = parse(page);
      boolean changed = false;
      for (WeightedRow row : stored) {
        changed |= visitor.test(row);
      }
      if (changed) {
        replace(number, page, encode(stored));
      }
    }
  }

  void change(List<WeightedRow> changes) {
    long coming = 0;
    for (WeightedRow change : changes) {
      rows += change.weight;
      coming += Long.signum(change.weight) * (change.bytes.length + BYTES_AROUND_A_ROW);
    }
    if (onlyAppends) {
      append(changes, coming);
      return;
    }
    // Large rows need no more pages than there are rows.
    while (bytes + coming > (long) pages * PAGE_BYTES && pages < rows) {
      split();
    }
    if (pages == 1) {
      apply(0, changes);
      return;
    }
    changes.stream().collect(Collectors.groupingBy(this::pageOf)).forEach(this::apply);
    while (pages > 1 && bytes < (long) pages * PAGE_BYTES / 4) {
      merge();
    }
  }

  private void append(List<WeightedRow> changes, long coming) {
    if (firstPage.length + coming <= PAGE_BYTES) {
      replace(0, firstPage, Bytes.join(firstPage, encode(changes)));
      return;
    }
    List<WeightedRow> all = parse(firstPage);
    all.addAll(changes);
    buffer.reset();
    for (WeightedRow row : firstPage.length == 0 ? all : WeightedRow.net(all)) {
      if (buffer.size() > 0 && buffer.size() + row.bytes.length > CLOSED_PAGE_BYTES) {
        closePage();
      }
      write(row, buffer);
    }
    // Rows that repeat may have been netted to a few, which then stay for the next copies.
    if (buffer.size() > PAGE_BYTES / 2) {
      closePage();
    }
    replace(0, firstPage, buffer.toByteArray());
  }

  private void closePage() {
    replace(pages++, Bytes.NONE, buffer.toByteArray());
    buffer.reset();
  }

  /** Additions are appended unread while there is room, so a page may list one row twice. */
  private void apply(int number, List<WeightedRow> changes) {
    byte[] page = load(number);
    if (page.length < 2 * PAGE_BYTES && changes.get(0).weight > 0) {
      replace(number, page, Bytes.join(page, encode(changes)));
      return;
    }
    List<WeightedRow> all = parse(page);
    all.addAll(changes);
    replace(number, page, encode(WeightedRow.net(all)));
  }

  /** The new page takes its rows from the one whose number lacks its highest bit. */
  private void split() {
    int added = pages++;
    int source = added - Integer.highestOneBit(added);
    byte[] page = load(source);
    Map<Boolean, List<WeightedRow>> moves =
        parse(page).stream().collect(Collectors.partitioningBy(row -> pageOf(row) == added));
    List<WeightedRow> moved = requireNonNull(moves.get(true));
    if (!moved.isEmpty()) {
      replace(source, page, encode(requireNonNull(moves.get(false))));
      replace(added, Bytes.NONE, encode(moved));
    }
  }

  private void merge() {
    int last = --pages;
    int target = last - Integer.highestOneBit(last);
    byte[] page = load(last);
    if (page.length > 0) {
      byte[] other = load(target);
      replace(last, page, Bytes.NONE);
      replace(target, other, Bytes.join(other, page));
    }
  }

  private int pageOf(WeightedRow row) {
    int half = Integer.highestOneBit(pages);
    int number = (int) (Fingerprint.tag(row.bytes) & (2L * half - 1));
    return number < pages ? number : number - half;
  }

  private byte[] load(int number) {
    return number == 0 ? firstPage : requireNonNullElse(store.get(keyOf(number)), Bytes.NONE);
  }

  private void replace(int number, byte[] before, byte[] after) {
    bytes += after.length - before.length;
    if (number == 0) {
      firstPage = after;
    } else if (after.length == 0) {
      store.delete(keyOf(number));
    } else {
      store.put(keyOf(number), after);
    }
  }

  private byte[] keyOf(int page) {
    return ByteBuffer.allocate(key.length + Integer.BYTES).put(key).putInt(page).array();
  }

  private static List<WeightedRow> parse(byte[] page) {
    List<WeightedRow> rows = new ArrayList<>();
    AvroInput in = Bytes.read(page);
    while (in.position() < page.length) {
      rows.add(new WeightedRow(in.readBytes(), in.readLong(), in.readLong()));
    }
    return rows;
  }

  private byte[] encode(List<WeightedRow> page) {
    buffer.reset();
    for (WeightedRow row : page) {
      write(row, buffer);
    }
    return buffer.toByteArray();
  }

  private static void write(WeightedRow row, AvroOutput out) {
    out.writeBytes(row.bytes);
    out.writeLong(row.weight);
    out.writeLong(row.matches);
  }
}
