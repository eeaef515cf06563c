package dev.medallion.lake.rows;

import static java.util.Objects.requireNonNull;

import com.dynatrace.hash4j.hashing.HashValue128;
import dev.medallion.lake.DataFile;
import dev.medallion.lake.Edit;
import dev.medallion.lake.NewFile;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a commit's files for Delta's change data feed. The changes are the difference between the
 * rows of the files that go and of those that come, so a row that was only copied never shows,
 * whatever made the commit. Rows are dealt into buckets by a hash, and compared a bucket at a time.
 */
final class ChangeDataFiles {
  private static final Column CHANGE_TYPE = new Column("_change_type", ColumnType.STRING);

  /** The columns that readers of the feed add, which the table therefore cannot have. */
  static final List<String> RESERVED =
      List.of(CHANGE_TYPE.name(), "_commit_version", "_commit_timestamp");

  private static final int FEWEST_BUCKETS = 1024;
  private static final int ROWS_IN_BUCKET = 8192;

  /** What a map takes for an entry, besides the row's bytes. */
  private static final int ENTRY_BYTES = 120;

  /** A bucket's rows that go, or those that come. */
  private record Side(int bucket, boolean comes) {}

  /** One row group. Its file is asked for anew, since a download may have left the cache. */
  private record Group(Supplier<Path> file, int index) {}

  private final Workspace workspace;
  private final RowSchema schema;
  private final ZoneId zone;
  private final int buckets;
  private final RowBytes bytes = new RowBytes();
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(Long.MAX_VALUE);

  /** Holds the one row that is being looked at. */
  private final ColumnarBatch current;

  /** Shares the key's vectors with {@link #current}. Null when the table has no key. */
  private final @Nullable ColumnarBatch currentKey;

  /** A row that goes and one that comes are an update if they agree in the {@code key}, if any. */
  ChangeDataFiles(Workspace workspace, Edit edit, @Nullable List<String> key, ZoneId zone) {
    this.workspace = workspace;
    this.schema = edit.schema();
    this.zone = zone;
    this.current = new ColumnarBatch(schema);
    this.currentKey =
        key != null && key.stream().allMatch(name -> schema.indexOf(name) >= 0)
            ? current.as(
                RowSchema.of(
                    key.stream()
                        .map(name -> schema.column(schema.indexOf(name)))
                        .distinct()
                        .toList()),
                zone)
            : null;
    long rows =
        edit.added().stream().mapToLong(NewFile::rows).sum()
            + edit.removed().stream().mapToLong(DataFile::rows).sum();
    this.buckets = (int) Math.max(FEWEST_BUCKETS, rows / ROWS_IN_BUCKET);
  }

  static RowSchema schemaFor(RowSchema table) {
    return table.with(CHANGE_TYPE);
  }

  /**
   * No files when no row changes.
   *
   * @param old the columns of the files that go. Their rows are cast to the new ones
   */
  List<NewFile> between(List<Path> going, RowSchema old, List<Path> coming) throws IOException {
    try (RowBuckets<Side> changed = new RowBuckets<>(workspace)) {
      try (RowBuckets<Side> all = new RowBuckets<>(workspace)) {
        Map<HashValue128, Deque<Group>> goes = groups(going);
        Map<HashValue128, Deque<Group>> comes = groups(coming);
        dropCopies(goes, comes);
        deal(goes, castable(old), false, all);
        deal(comes, schema, true, all);
        for (int bucket : bucketsOf(all)) {
          cancelEqualRows(bucket, all, changed);
        }
      }
      DataFileWriter writer = workspace.writer(schemaFor(schema));
      for (int bucket : bucketsOf(changed)) {
        write(bucket, changed, writer);
      }
      return writer.finish();
    } finally {
      memory.clear();
    }
  }

  private static Map<HashValue128, Deque<Group>> groups(List<Path> files) throws IOException {
    Map<HashValue128, Deque<Group>> groups = new LinkedHashMap<>();
    for (int position : IntStream.range(0, files.size()).toArray()) {
      Supplier<Path> path = () -> files.get(position);
      try (DataFileReader file = new DataFileReader(path.get(), ZoneOffset.UTC)) {
        for (int i = 0; i < file.groups(); i++) {
          groups
              .computeIfAbsent(file.digest(i), unused -> new ArrayDeque<>())
              .add(new Group(path, i));
        }
      }
    }
    return groups;
  }

  /** Most row groups of a rewritten file were copied as bytes, and need not be decoded. */
  private static void dropCopies(
      Map<HashValue128, Deque<Group>> goes, Map<HashValue128, Deque<Group>> comes) {
    goes.forEach(
        (digest, originals) -> {
          Deque<Group> copies = comes.getOrDefault(digest, new ArrayDeque<>());
          while (!originals.isEmpty() && !copies.isEmpty()) {
            originals.remove();
            copies.remove();
          }
        });
  }

  /** A replay may give a column a type that its old values have no cast to. They count as null. */
  private RowSchema castable(RowSchema old) {
    List<Column> columns = new ArrayList<>();
    for (Column column : old.columns()) {
      int now = schema.indexOf(column.name());
      if (now >= 0 && hasCast(column.type(), schema.column(now).type())) {
        columns.add(column);
      }
    }
    return RowSchema.of(columns);
  }

  private boolean hasCast(ColumnType from, ColumnType to) {
    if (from.isNested() || to.isNested()) {
      return from.meet(to).equals(Optional.of(to));
    }
    try {
      ExpressionCompiler.cast(from, to, zone);
      return true;
    } catch (PipelineException none) {
      return false;
    }
  }

  private void deal(
      Map<HashValue128, Deque<Group>> groups, RowSchema stored, boolean comes, RowBuckets<Side> all)
      throws IOException {
    for (Group group : groups.values().stream().flatMap(Deque::stream).toList()) {
      try (DataFileReader file = new DataFileReader(group.file().get(), zone)) {
        file.forEachSlice(
            group.index(),
            stored,
            slice -> {
              ColumnarBatch rows = slice.as(schema, zone);
              for (int row = 0; row < rows.size; row++) {
                all.add(
                    new Side(Math.floorMod(rows.hash(row, schema.size()), buckets), comes),
                    bytes.of(rows, row));
              }
            });
      }
    }
  }

  /** Passes on the rows that have no equal on the other side, now in buckets by their key. */
  private void cancelEqualRows(int bucket, RowBuckets<Side> all, RowBuckets<Side> changed)
      throws IOException {
    Map<ByteBuffer, Long> gains = new LinkedHashMap<>();
    all.forEach(
        new Side(bucket, false), row -> gains.merge(keep(row, gains.keySet()), -1L, Long::sum));
    all.forEach(
        new Side(bucket, true), row -> gains.merge(keep(row, gains.keySet()), 1L, Long::sum));
    for (Map.Entry<ByteBuffer, Long> row : gains.entrySet()) {
      for (long copies = Math.abs(row.getValue()); copies > 0; copies--) {
        int next =
            currentKey == null
                ? 0
                : Math.floorMod(ColumnVector.mix(keyOf(row.getKey()).hashCode()), buckets);
        changed.add(new Side(next, row.getValue() > 0), row.getKey());
      }
    }
    memory.clear();
  }

  private void write(int bucket, RowBuckets<Side> changed, DataFileWriter writer)
      throws IOException {
    Side goes = new Side(bucket, false);
    Side comes = new Side(bucket, true);
    Set<ByteBuffer> updated = new HashSet<>();
    if (currentKey != null) {
      updated.addAll(singleKeys(changed, goes));
      updated.retainAll(updated.isEmpty() ? Set.of() : singleKeys(changed, comes));
    }
    Predicate<ByteBuffer> isUpdate = row -> !updated.isEmpty() && updated.contains(keyOf(row));
    changed.forEach(
        goes,
        row ->
            writer.write(
                RowBytes.withText(row, isUpdate.test(row) ? "update_preimage" : "delete")));
    changed.forEach(
        comes,
        row ->
            writer.write(
                RowBytes.withText(row, isUpdate.test(row) ? "update_postimage" : "insert")));
    memory.clear();
  }

  /** The keys that exactly one row has. Old rows may share a key that a replay has brought. */
  private Set<ByteBuffer> singleKeys(RowBuckets<Side> changed, Side side) throws IOException {
    Map<ByteBuffer, Long> counts = new HashMap<>();
    changed.forEach(side, row -> counts.merge(keep(keyOf(row), counts.keySet()), 1L, Long::sum));
    counts.values().removeIf(count -> count > 1);
    return counts.keySet();
  }

  /** The bytes last until the next call. */
  private ByteBuffer keyOf(ByteBuffer row) {
    current.truncate(0);
    RowBytes.append(row, current);
    return bytes.of(requireNonNull(currentKey), 0);
  }

  /** Bytes that may become a key of the map that has these keys. */
  private ByteBuffer keep(ByteBuffer row, Set<ByteBuffer> known) {
    if (known.contains(row)) {
      return row;
    }
    memory.add(ENTRY_BYTES + row.remaining());
    return RowBytes.copy(row);
  }

  private static List<Integer> bucketsOf(RowBuckets<Side> rows) {
    return rows.keys().stream().map(Side::bucket).distinct().toList();
  }
}
