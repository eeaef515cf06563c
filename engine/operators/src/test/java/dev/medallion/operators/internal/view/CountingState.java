package dev.medallion.operators.internal.view;

import dev.medallion.runtime.internal.memory.MemoryState;
import dev.medallion.runtime.stream.State;

/** Counts the entries that are read or written, one by one. */
final class CountingState implements State {
  final MemoryState entries = new MemoryState();
  int accesses;

  @Override
  public byte[] get(byte[] key) {
    accesses++;
    return entries.get(key);
  }

  @Override
  public void put(byte[] key, byte[] value) {
    accesses++;
    entries.put(key, value);
  }

  @Override
  public void delete(byte[] key) {
    accesses++;
    entries.delete(key);
  }

  @Override
  public void scan(byte[] from, byte[] to, Visitor visitor) {
    entries.scan(
        from,
        to,
        (key, value) -> {
          accesses++;
          return visitor.visit(key, value);
        });
  }

  @Override
  public void scanBackward(byte[] from, byte[] to, Visitor visitor) {
    throw new UnsupportedOperationException();
  }
}
