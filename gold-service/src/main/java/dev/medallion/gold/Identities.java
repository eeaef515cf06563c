package dev.medallion.gold;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.HashValue128;
import com.dynatrace.hash4j.hashing.Hasher128;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.Keys;
import dev.medallion.schemas.wire.RowCodec;
import java.nio.ByteBuffer;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Names a row by a 128-bit hash of its values. Nulls, the order of columns and the width of types
 * do not count, so a row keeps its identity as its table's schema grows.
 */
final class Identities {
  private static final int SIZE = 16;
  private static final Hasher128 HASHER = Hashing.murmur3_128();

  /** A schema's columns in the order of their names. */
  private record Order(RowSchema schema, int[] columns, Integer[] names, int[] starts) {}

  private final StepContext context;
  private final Keys keys;
  private final AvroInput in = new AvroInput();
  private final Map<Integer, Order> orders = new HashMap<>();

  Identities(StepContext context, ZoneId zone) {
    this.context = context;
    this.keys = new Keys(zone);
  }

  byte[] of(byte[] record) {
    RowCodec codec = context.codecOf(record);
    Order order = orders.computeIfAbsent(codec.schemaId(), id -> order(codec.schema()));
    in.begin(record);
    for (int i = 0; i < order.starts.length; i++) {
      order.starts[i] = in.position();
      in.skipColumn(order.schema.column(i).type());
    }
    keys.reset();
    for (int column : order.columns) {
      ColumnType type = order.schema.column(column).type();
      if (type.kind() != ColumnType.Kind.VOID && record[order.starts[column]] != 0) {
        keys.add(ColumnType.INT, order.names[column]);
        in.reset(record, order.starts[column]);
        keys.addColumn(type, in);
      }
    }
    return hash(keys.array(), keys.size());
  }

  /** The identity of a row together with one more fact about it. */
  static byte[] with(byte[] identity, long more) {
    return hash(
        ByteBuffer.allocate(SIZE + Long.BYTES).put(identity).putLong(more).array(),
        SIZE + Long.BYTES);
  }

  static long tag(byte[] bytes) {
    return HASHER.hashBytesToLong(bytes);
  }

  static long tag(String text) {
    return tag(text.getBytes(UTF_8));
  }

  private static byte[] hash(byte[] bytes, int length) {
    HashValue128 hash = HASHER.hashBytesTo128Bits(bytes, 0, length);
    return ByteBuffer.allocate(SIZE)
        .putLong(hash.getLeastSignificantBits())
        .putLong(hash.getMostSignificantBits())
        .array();
  }

  private static Order order(RowSchema schema) {
    List<String> names = schema.names().stream().map(Column::fold).toList();
    return new Order(
        schema,
        names.stream().sorted().mapToInt(names::indexOf).toArray(),
        names.stream().map(name -> (int) tag(name)).toArray(Integer[]::new),
        new int[names.size()]);
  }
}
