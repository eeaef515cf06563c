package dev.medallion.runtime.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.FormatVersion;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the messages that one stage's task sends, and gives Kafka one record for many of them.
 * Each record costs the sender, the broker and the receiver more than a small message's own work
 * does. The messages to one partition keep their order. For one thread.
 */
final class MessageBatches {
  private static final FormatVersion FORMAT = new FormatVersion("batch of messages", 1);

  /** Ends the key of a batch. A record whose key is only its sender's name is one message. */
  private static final byte MARK = '+';

  private static final int BATCH_BYTES = 64 << 10;
  private static final int MOST_BYTES = 4 << 20;

  /** The heap that an array and its place in a list take, without the array's contents. */
  private static final int OVERHEAD = 24;

  private static final class Batch {
    final List<byte[]> messages = new ArrayList<>();
    int bytes;
  }

  private final TaskPort port;
  private final byte[] key;
  private final Map<TopicPartition, Batch> open = new HashMap<>();
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(MOST_BYTES);

  MessageBatches(TaskPort port, String sender) {
    this.port = port;
    this.key = (sender + (char) MARK).getBytes(UTF_8);
  }

  /** The name of the task that sent a record with this key. */
  static byte @Nullable [] senderOf(byte @Nullable [] key) {
    return key != null && isBatch(key) ? Arrays.copyOf(key, key.length - 1) : key;
  }

  /** A damaged batch is given as one message, which its stage then quarantines. */
  static List<byte[]> unpack(byte @Nullable [] key, byte[] value) {
    if (key == null || !isBatch(key) || value.length == 0) {
      return List.of(value);
    }
    ByteBuffer in = ByteBuffer.wrap(value);
    FORMAT.check(in.get());
    List<byte[]> messages = new ArrayList<>();
    while (in.hasRemaining()) {
      int length = in.remaining() < Integer.BYTES ? -1 : in.getInt();
      if (length < 0 || length > in.remaining()) {
        return List.of(value);
      }
      byte[] message = new byte[length];
      in.get(message);
      messages.add(message);
    }
    return messages;
  }

  void add(TopicPartition to, byte[] message) {
    Batch batch = open.computeIfAbsent(to, unused -> new Batch());
    int bytes = Integer.BYTES + message.length;
    // A large message goes alone, so that its neighbours cannot take it past Kafka's limit.
    if (batch.bytes + bytes > BATCH_BYTES) {
      send(to, batch);
    }
    batch.messages.add(message);
    batch.bytes += bytes;
    memory.add(bytes + OVERHEAD);
    if (batch.bytes >= BATCH_BYTES) {
      send(to, batch);
    }
    if (memory.isFull()) {
      flush();
    }
  }

  /** It must be called before each commit. */
  void flush() {
    open.forEach(this::send);
    discard();
  }

  void discard() {
    open.clear();
    memory.clear();
  }

  private void send(TopicPartition to, Batch batch) {
    if (batch.messages.isEmpty()) {
      return;
    }
    ByteBuffer value = ByteBuffer.allocate(1 + batch.bytes).put((byte) FORMAT.current());
    batch.messages.forEach(message -> value.putInt(message.length).put(message));
    memory.add(-batch.bytes - (long) OVERHEAD * batch.messages.size());
    batch.messages.clear();
    batch.bytes = 0;
    port.send(to.topic(), to.partition(), key, value.array());
  }

  private static boolean isBatch(byte[] key) {
    return key.length > 0 && key[key.length - 1] == MARK;
  }
}
