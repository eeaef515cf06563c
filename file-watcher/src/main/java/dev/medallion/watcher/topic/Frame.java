package dev.medallion.watcher.topic;

import dev.medallion.schemas.registry.SchemaId;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.UUID;

/**
 * The schema id that Confluent's serializers write before a value or in a header: the byte 0 and a
 * 4-byte id, or the byte 1 and a 16-byte GUID.
 */
record Frame(SchemaId id, int length) {
  static final String HEADER = "__value_schema_id";
  private static final int WITH_ID = 5;
  private static final int WITH_GUID = 17;

  static Optional<Frame> atStartOf(byte[] bytes) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    if (bytes.length >= WITH_ID && bytes[0] == 0) {
      return Optional.of(new Frame(new SchemaId.Serial(buffer.getInt(1)), WITH_ID));
    }
    if (bytes.length >= WITH_GUID && bytes[0] == 1) {
      UUID guid = new UUID(buffer.getLong(1), buffer.getLong(1 + Long.BYTES));
      return Optional.of(new Frame(new SchemaId.Guid(guid), WITH_GUID));
    }
    return Optional.empty();
  }
}
