package dev.medallion.runtime.kafka.internal;

import dev.medallion.runtime.internal.MemoryBudget;
import java.nio.ByteBuffer;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.utils.Utils;

/**
 * Ends a poll once its records fill their part of the memory budget. Kafka has no setting for that,
 * but when a deserializer refuses a record, the consumer returns those before it and offers that
 * record again in the next poll. So these deserializers copy bytes, count them, and refuse.
 */
final class PollLimit {
  /** A consumer record, its headers and its two arrays, without their contents. */
  private static final int RECORD_OVERHEAD = 160;

  private final MemoryBudget.Allowance polled;
  private boolean keyTaken;

  PollLimit(MemoryBudget.Allowance polled) {
    this.polled = polled;
  }

  /** The records of the last poll have been dealt with. */
  void reset() {
    polled.clear();
    keyTaken = false;
  }

  Deserializer<byte[]> keys() {
    return new Copying() {
      @Override
      void admit() {
        startRecord();
        keyTaken = true;
      }
    };
  }

  /** A record whose key was taken is never refused, so every poll can take at least one. */
  Deserializer<byte[]> values() {
    return new Copying() {
      @Override
      void admit() {
        if (!keyTaken) {
          startRecord();
        }
        keyTaken = false;
      }
    };
  }

  private void startRecord() {
    if (polled.isFull()) {
      throw new SerializationException("this poll is full");
    }
    polled.add(RECORD_OVERHEAD);
  }

  /** The consumer calls no deserializer for a null key or value. */
  private abstract class Copying implements Deserializer<byte[]> {
    abstract void admit();

    @Override
    public byte[] deserialize(String topic, Headers headers, ByteBuffer data) {
      admit();
      polled.add(data.remaining());
      return Utils.toArray(data);
    }

    @Override
    public byte[] deserialize(String topic, byte[] data) {
      admit();
      polled.add(data.length);
      return data;
    }
  }
}
