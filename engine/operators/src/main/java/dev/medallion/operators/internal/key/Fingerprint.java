package dev.medallion.operators.internal.key;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.HashValue128;
import com.dynatrace.hash4j.hashing.Hasher128;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.medallion.schemas.Column;
import java.nio.ByteBuffer;

/**
 * Stands for some bytes: XXH3's 128 bits with the last one set, so that none is zero. The chance
 * that any two of a trillion rows share one is under 1 in 10^14.
 */
public record Fingerprint(long high, long low) {
  public static final int BYTES = 2 * Long.BYTES;

  private static final Hasher128 HASHER = Hashing.xxh3_128();
  private static final Hasher128 MURMUR = Hashing.murmur3_128();

  public static Fingerprint of(byte[] bytes, int from, int length) {
    HashValue128 hash = HASHER.hashBytesTo128Bits(bytes, from, length);
    return new Fingerprint(hash.getMostSignificantBits(), hash.getLeastSignificantBits() | 1);
  }

  public static Fingerprint of(byte[] bytes) {
    return of(bytes, 0, bytes.length);
  }

  /** Of a name in any letter case. */
  public static Fingerprint ofName(String name) {
    return of(Column.fold(name).getBytes(UTF_8));
  }

  /** By Murmur3, of which row ids are made. This one may be zero. */
  public static Fingerprint murmur(byte[] bytes, int length) {
    HashValue128 hash = MURMUR.hashBytesTo128Bits(bytes, 0, length);
    return new Fingerprint(hash.getLeastSignificantBits(), hash.getMostSignificantBits());
  }

  /** 64 bits that stand for some bytes in what is stored. */
  public static long tag(byte[] bytes) {
    return MURMUR.hashBytesToLong(bytes);
  }

  public static long tag(String text) {
    return tag(text.getBytes(UTF_8));
  }

  /** The order of fingerprints in memory and on disk. */
  public static int compare(long high, long low, long otherHigh, long otherLow) {
    return high != otherHigh ? Long.compare(high, otherHigh) : Long.compare(low, otherLow);
  }

  /** Which of 2^bits equal ranges, in that order, holds this high half. */
  public static int range(long high, int bits) {
    return (int) ((high ^ Long.MIN_VALUE) >>> (Long.SIZE - bits));
  }

  public byte[] toBytes() {
    return ByteBuffer.allocate(BYTES).putLong(high).putLong(low).array();
  }
}
