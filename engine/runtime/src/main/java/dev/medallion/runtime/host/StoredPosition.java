package dev.medallion.runtime.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * How far a task has read one input, as its state records it.
 *
 * @param next the offset to read next
 * @param passesMarkers false in version 1 of the state, which stops right after the last row
 */
record StoredPosition(long next, boolean passesMarkers) {
  static final StoredPosition START = new StoredPosition(0, true);

  /** Its key in the host's own part of the state. */
  static byte[] key(String topic) {
    return ("position " + topic).getBytes(UTF_8);
  }

  static StoredPosition decode(byte @Nullable [] value) {
    return value == null
        ? START
        : new StoredPosition(ByteBuffer.wrap(value).getLong(), value.length > Long.BYTES);
  }

  static byte[] encode(long next) {
    return ByteBuffer.allocate(Long.BYTES + 1).putLong(next).array();
  }

  /**
   * Where to go on in a topic that now starts at {@code logStart}. A result below that means that
   * unread rows are gone. A position that stops after the last row has not missed the one offset
   * that follows, which was the marker of that row's transaction.
   */
  long resumeAt(long logStart) {
    return !passesMarkers && logStart == next + 1 ? logStart : next;
  }
}
