package dev.medallion.runtime.host;

import dev.medallion.runtime.kafka.LongFetch;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Reads a table's inputs: it polls briefly while there is work to commit, and at length after. */
final class TableConsumer extends KafkaConsumer<byte[], byte[]> {
  private static final Duration BRIEF_POLL = Duration.ofMillis(5);
  private static final Duration BRIEF_FETCH = Duration.ofMillis(500);

  /** How long a rest goes on without a look at whether the table is closing. */
  private static final Duration NAP = Duration.ofSeconds(1);

  /** Enough to leave the group. Ending the fetch session would wait for the fetch under way. */
  private static final Duration CLOSING = Duration.ofMillis(250);

  private final Activity activity;
  private final long naps;
  private final Optional<Duration> longFetch;
  private final Optional<FetchWait> fetchWait;

  /** With a {@code longestRest} of zero, it never waits longer than it is asked to. */
  TableConsumer(Map<String, Object> settings, Activity activity, Duration longestRest) {
    super(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.activity = activity;
    this.naps = longestRest.dividedBy(NAP);
    this.longFetch = longestRest.isZero() ? Optional.empty() : LongFetch.waitFor(settings);
    this.fetchWait = longFetch.isPresent() ? FetchWait.of(this) : Optional.empty();
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    // The next fetch waits for this one. So only one that asks for every input may be long: it ends
    // with the first record of any.
    boolean asksForAll = activity.isReady() && paused().isEmpty();
    fetchWait.ifPresent(wait -> wait.set(asksForAll ? longFetch.orElseThrow() : BRIEF_FETCH));
    ConsumerRecords<byte[], byte[]> records;
    if (activity.hasWorkInHand()) {
      records = super.poll(timeout.compareTo(BRIEF_POLL) > 0 ? BRIEF_POLL : timeout);
    } else {
      records = super.poll(timeout);
      if (asksForAll && !timeout.isZero()) {
        records = rest(records);
      }
    }
    activity.polled(!records.isEmpty());
    return Bundle.pack(records);
  }

  @Override
  public void close(CloseOptions options) {
    super.close(options.withTimeout(CLOSING));
  }

  /**
   * A turn of Streams' loop costs more than a poll, and has nothing to do until one finds
   * something.
   */
  private ConsumerRecords<byte[], byte[]> rest(ConsumerRecords<byte[], byte[]> first) {
    ConsumerRecords<byte[], byte[]> records = first;
    for (int nap = 0; nap < naps && activity.mayRest() && isNothing(records); nap++) {
      records = super.poll(NAP);
    }
    return records;
  }

  private static boolean isNothing(ConsumerRecords<byte[], byte[]> records) {
    return records.isEmpty() && records.nextOffsets().isEmpty();
  }
}
