package dev.medallion.runtime.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.runtime.stream.State;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The part of a state whose keys start with a prefix, which its user never sees. */
final class PrefixedState implements State {
  private final State whole;
  private final byte[] prefix;

  PrefixedState(State whole, String name) {
    this.whole = whole;
    this.prefix = prefix(name);
  }

  /** What a key of the part with this name is in the whole state. */
  static byte[] wholeKey(String name, byte[] key) {
    return join(prefix(name), key);
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    return whole.get(full(key));
  }

  @Override
  public void put(byte[] key, byte[] value) {
    whole.put(full(key), value);
  }

  @Override
  public void delete(byte[] key) {
    whole.delete(full(key));
  }

  @Override
  public void scan(byte[] from, byte[] to, Visitor visitor) {
    whole.scan(full(from), full(to), unprefixed(visitor));
  }

  @Override
  public void scanBackward(byte[] from, byte[] to, Visitor visitor) {
    whole.scanBackward(full(from), full(to), unprefixed(visitor));
  }

  private Visitor unprefixed(Visitor visitor) {
    return (key, value) -> visitor.visit(Arrays.copyOfRange(key, prefix.length, key.length), value);
  }

  private byte[] full(byte[] key) {
    return join(prefix, key);
  }

  private static byte[] prefix(String name) {
    return (name + "\0").getBytes(UTF_8);
  }

  private static byte[] join(byte[] prefix, byte[] key) {
    byte[] full = Arrays.copyOf(prefix, prefix.length + key.length);
    System.arraycopy(key, 0, full, prefix.length, key.length);
    return full;
  }
}
