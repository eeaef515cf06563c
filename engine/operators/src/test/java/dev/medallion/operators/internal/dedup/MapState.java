package dev.medallion.operators.internal.dedup;

import dev.medallion.runtime.stream.State;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A state in memory. A copy is what a rollback returns to. */
final class MapState implements State {
  private final NavigableMap<byte[], byte[]> entries = new TreeMap<>(Arrays::compareUnsigned);
  int visited;

  MapState copy() {
    MapState copy = new MapState();
    copy.entries.putAll(entries);
    return copy;
  }

  @Override
  public byte[] get(byte[] key) {
    return entries.get(key);
  }

  @Override
  public void put(byte[] key, byte[] value) {
    entries.put(key, value);
  }

  @Override
  public void delete(byte[] key) {
    entries.remove(key);
  }

  @Override
  public void scan(byte[] from, byte[] to, Visitor visitor) {
    visit(entries.subMap(from, true, to, false), visitor);
  }

  @Override
  public void scanBackward(byte[] from, byte[] to, Visitor visitor) {
    visit(entries.subMap(from, true, to, false).descendingMap(), visitor);
  }

  private void visit(Map<byte[], byte[]> range, Visitor visitor) {
    for (Map.Entry<byte[], byte[]> entry : range.entrySet()) {
      visited++;
      if (!visitor.visit(entry.getKey(), entry.getValue())) {
        return;
      }
    }
  }
}
