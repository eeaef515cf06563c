package dev.medallion.watcher.read;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.watcher.read.internal.values.ValueRules;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a file whose columns are read in slices, side by side on other threads. That needs
 * no more pages in memory than one thread would, however large the row groups are. A file of one
 * slice is read by the caller's thread.
 */
final class ColumnSlices implements Closeable {
  private record Step(TypedEvidence slice, ReadTask<Boolean> hasMore) {}

  private final List<TypedRows> slices = new ArrayList<>();
  private final Deque<Step> steps = new ArrayDeque<>();
  private final List<EncodedRows> encoded = new ArrayList<>();
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(Long.MAX_VALUE);
  private @Nullable AvroOutput onlySlice;

  ColumnSlices(List<TypedRows.Source> sources) throws Refusal, IOException {
    try {
      for (TypedRows.Source source : sources) {
        slices.add(source.open());
      }
    } catch (Refusal | IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Reads all rows, and gives what each slice has shown. */
  List<TypedEvidence> survey(ValueRules rules) throws Refusal, IOException {
    List<TypedEvidence> all = slices.stream().map(each -> new TypedEvidence(each, rules)).toList();
    if (all.size() == 1) {
      while (all.get(0).readMore()) {}
      return all;
    }
    all.forEach(this::startStep);
    while (!steps.isEmpty()) {
      if (steps.element().hasMore().result()) {
        startStep(steps.element().slice());
      }
      steps.remove();
    }
    return all;
  }

  /** Call it once before each {@link #copyTo}. */
  boolean hasNext() throws Refusal, IOException {
    if (slices.size() == 1) {
      onlySlice = slices.get(0).next();
      return onlySlice != null;
    }
    if (encoded.isEmpty()) {
      memory.set(2L * slices.size() * EncodedRows.BATCH_BYTES);
      slices.forEach(
          slice ->
              encoded.add(new EncodedRows(out -> copy(slice.next(), out), new ArrayDeque<>())));
    }
    for (int i = 0; i < encoded.size(); i++) {
      if (!encoded.get(i).hasNext()) {
        return false;
      }
    }
    return true;
  }

  /** Appends the next row's columns. */
  void copyTo(AvroOutput out) {
    if (slices.size() == 1) {
      copy(requireNonNull(onlySlice), out);
    }
    for (int i = 0; i < encoded.size(); i++) {
      encoded.get(i).copyTo(out);
    }
  }

  @Override
  public void close() throws IOException {
    steps.forEach(step -> step.hasMore().cancel());
    encoded.forEach(EncodedRows::close);
    memory.clear();
    for (TypedRows slice : slices) {
      slice.close();
    }
  }

  private void startStep(TypedEvidence slice) {
    steps.add(new Step(slice, ReadTask.start(slice::readMore)));
  }

  private static boolean copy(@Nullable AvroOutput row, AvroOutput out) {
    if (row != null) {
      out.copy(row.array(), 0, row.size());
    }
    return row != null;
  }
}
