package dev.medallion.watcher.origin;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.Notices.Level;
import dev.medallion.runtime.internal.Retry;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.storage.internal.events.EventQueue;
import dev.medallion.runtime.storage.internal.events.EventQueue.Message;
import dev.medallion.runtime.storage.internal.events.ObjectEvent;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one thread that reads a queue for all its sources, for as long as any is subscribed.
 *
 * <p>A message is deleted once every source that it concerns has committed what it found. So a
 * watcher that has been replaced, and can no longer commit, leaves its messages to the new one.
 */
final class QueueReader {
  private static final Logger LOG = LoggerFactory.getLogger(QueueReader.class);

  /**
   * A message that comes this often is deleted at once. Its source is busy or down, and either has
   * the event in memory or will begin with a listing.
   */
  private static final int MOST_DELIVERIES = 3;

  /** An answer with so many messages shows that more are waiting. SQS gives ten at most. */
  private static final int LARGE_BATCH = 8;

  /** A queue that has given so many messages in large batches alone has a backlog. */
  private static final int BACKLOG = 1_000;

  private static final int FAULTS_BEFORE_WARNING = 3;
  private static final Duration LONG_POLL = Duration.ofSeconds(20);

  /** While messages may be about to be released, so that they are soon deleted. */
  private static final Duration SHORT_POLL = Duration.ofSeconds(1);

  private record Key(String url, Map<TableName, BucketPlace> sources) {}

  private record Subscriber(EventInbox inbox, Notices notices) {}

  /** Its lock also guards each reader's {@link #subscribers} and {@link #works}. */
  private static final Map<Key, QueueReader> READERS = new HashMap<>();

  private final SharedQueue shared;
  private final Map<TableName, Subscriber> subscribers = new HashMap<>();
  private final Queue<Message> released = new ConcurrentLinkedQueue<>();
  private boolean works = true;
  private @Nullable EventQueue queue;
  private long lastMessage = System.nanoTime() - EventQueue.VISIBILITY_TIMEOUT.toNanos();
  private int inLargeBatches;
  private int faultsInARow;
  private boolean toldOfJunk;

  private QueueReader(SharedQueue shared) {
    this.shared = shared;
  }

  static QueueReader subscribe(
      SharedQueue shared, TableName table, EventInbox inbox, Notices notices) {
    synchronized (READERS) {
      QueueReader reader = READERS.get(keyOf(shared));
      if (reader == null) {
        reader = new QueueReader(shared);
        READERS.put(keyOf(shared), reader);
        Workers.pool("file-watcher-queue").execute(reader::run);
      }
      reader.subscribers.put(table, new Subscriber(inbox, notices));
      if (!reader.works) {
        inbox.setQueueWorks(false);
      }
      return reader;
    }
  }

  void unsubscribe(TableName table, EventInbox inbox) {
    synchronized (READERS) {
      subscribers.computeIfPresent(table, (name, now) -> now.inbox().equals(inbox) ? null : now);
    }
  }

  private static Key keyOf(SharedQueue shared) {
    return new Key(shared.url(), shared.sources());
  }

  private void run() {
    try {
      while (isNeeded()) {
        try {
          poll();
          faultsInARow = 0;
          setWorks(true, "The queue %s works again.".formatted(shared.url()));
        } catch (IOException | RuntimeException e) {
          waitOut(e);
        }
      }
    } finally {
      synchronized (READERS) {
        READERS.remove(keyOf(shared), this);
        // There are some only if this thread has died.
        subscribers.values().forEach(each -> each.inbox().setQueueWorks(false));
      }
      if (queue != null) {
        queue.close();
      }
    }
  }

  private boolean isNeeded() {
    synchronized (READERS) {
      if (subscribers.isEmpty()) {
        READERS.remove(keyOf(shared), this);
      }
      return !subscribers.isEmpty();
    }
  }

  /** Deleting comes first, so a queue that refuses only that counts as failing until it stops. */
  private void poll() throws IOException {
    if (queue == null) {
      queue = shared.connect().get();
    }
    List<Message> done = new ArrayList<>(released);
    queue.delete(done);
    done.forEach(unused -> released.remove());
    boolean isIdle = System.nanoTime() - lastMessage >= EventQueue.VISIBILITY_TIMEOUT.toNanos();
    List<Message> batch = queue.receive(isIdle && faultsInARow == 0 ? LONG_POLL : SHORT_POLL);
    listIfBehind(batch.size());
    for (Message message : batch) {
      lastMessage = System.nanoTime();
      deal(message);
    }
  }

  /** After a burst or a long stop, a new file's event could otherwise wait for many minutes. */
  private void listIfBehind(int batchSize) {
    inLargeBatches = batchSize < LARGE_BATCH ? 0 : inLargeBatches + batchSize;
    if (inLargeBatches >= BACKLOG) {
      inLargeBatches = 0;
      synchronized (READERS) {
        subscribers.values().forEach(each -> each.inbox().wantListing());
      }
    }
  }

  private void deal(Message message) {
    List<ObjectEvent> events = message.events();
    if (events == null && !toldOfJunk) {
      toldOfJunk = true;
      tell(
          Level.WARN,
          "The queue %s has a message that is no event of a bucket. Such messages are deleted, so check what sends them."
              .formatted(shared.url()));
    }
    // Without its events, so that it takes little memory until it is deleted.
    Message receipt = new Message(message.id(), message.receipt(), message.deliveries(), null);
    boolean isLast = message.deliveries() >= MOST_DELIVERIES;
    // This thread is one of the holders, until it has been through all the sources.
    AtomicInteger holders = new AtomicInteger(1);
    Runnable release =
        () -> {
          if (holders.decrementAndGet() == 0) {
            released.add(receipt);
          }
        };
    for (Map.Entry<TableName, BucketPlace> source : shared.sources().entrySet()) {
      List<ObjectEvent> its =
          events == null
              ? List.of()
              : events.stream().filter(source.getValue()::mayConcern).toList();
      if (!its.isEmpty()) {
        // A source that is not subscribed never lets go, so the message comes again.
        holders.addAndGet(isLast ? 0 : 1);
        synchronized (READERS) {
          Subscriber subscriber = subscribers.get(source.getKey());
          if (subscriber != null) {
            subscriber.inbox().add(its, receipt.receipt().length(), isLast ? () -> {} : release);
          }
        }
      }
    }
    release.run();
  }

  private void waitOut(Exception failure) {
    boolean isForUser = failure instanceof IOException || failure instanceof PipelineException;
    // Any other message may quote a signed URL.
    String cause =
        isForUser
            ? failure.getMessage()
            : "The queue %s failed with %s.".formatted(shared.url(), failure.getClass().getName());
    LOG.info("Trying again: {}", cause);
    if (++faultsInARow >= FAULTS_BEFORE_WARNING) {
      setWorks(false, cause + " Until the queue works, new files are found by listing.");
    }
    Waiting.pause(Retry.backoff(faultsInARow - 1));
  }

  private void setWorks(boolean now, String news) {
    synchronized (READERS) {
      if (works == now) {
        return;
      }
      works = now;
      subscribers.values().forEach(each -> each.inbox().setQueueWorks(now));
    }
    tell(now ? Level.INFO : Level.WARN, news);
  }

  /** Once, however many sources there are. */
  private void tell(Level level, String message) {
    List<Subscriber> all;
    synchronized (READERS) {
      all = List.copyOf(subscribers.values());
    }
    all.stream().findFirst().ifPresent(first -> first.notices().tell(level, message));
  }
}
