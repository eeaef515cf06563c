package dev.medallion.runtime.kafka.internal;

import dev.medallion.schemas.Causes;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;

/**
 * How large a record of one topic may be. It is counted before compression, so that whether a row
 * fits does not depend on its neighbours in a batch.
 *
 * @param bytes of the key and the value together
 * @param setting the one to raise, in words
 */
public record RecordLimit(int bytes, String setting) {
  public static final String OF_TOPIC = "max.message.bytes in kafka.topic_properties";

  /** The headers of a batch and of its record. */
  private static final int FRAMING = 256;

  /** Compression adds less than one byte in so many to bytes that it cannot shrink. */
  private static final int GROWTH = 1024;

  /** From one of Kafka's own limits, which count a whole batch. */
  public static RecordLimit ofBatch(long batchBytes, String setting) {
    int batch = (int) Math.min(batchBytes, Integer.MAX_VALUE);
    return new RecordLimit(batch - batch / GROWTH - FRAMING, setting);
  }

  /** Whether a failure comes from Kafka's own refusal of a record that is too large. */
  public static boolean isRefusal(Throwable failure) {
    return Causes.include(failure, RecordTooLargeException.class)
        || Causes.include(failure, RecordBatchTooLargeException.class);
  }

  /** Throws {@link OversizedRecord} unless a record of this size fits. */
  public void check(long size) {
    if (size > bytes) {
      throw new OversizedRecord(size, this);
    }
  }

  /** A clause to follow "is larger than" or "more than". */
  public String inWords() {
    return "the " + bytes + " bytes that Kafka takes in one record";
  }

  /** A sentence without its full stop, so that other ways out can follow. */
  public String fix() {
    return "Raise " + setting + " if the cluster allows it";
  }
}
