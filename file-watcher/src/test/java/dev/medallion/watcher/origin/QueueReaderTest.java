package dev.medallion.watcher.origin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.storage.internal.events.EventQueue;
import dev.medallion.runtime.storage.internal.events.ObjectEvent;
import dev.medallion.watcher.origin.EventInbox.Task;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class QueueReaderTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final TableName ALL = new TableName(Layer.BRONZE, "all");
  private static final TableName ORDERS = new TableName(Layer.BRONZE, "orders");

  private final Queue<EventQueue.Message> messages = new ConcurrentLinkedQueue<>();
  private final List<String> deleted = new CopyOnWriteArrayList<>();
  private final List<String> notices = new CopyOnWriteArrayList<>();
  private final List<Runnable> subscriptions = new ArrayList<>();
  private volatile boolean refusesDeletes;
  private final SharedQueue queue =
      new SharedQueue(
          UUID.randomUUID().toString(),
          Map.of(
              ALL, new BucketPlace("b", "in", List.of()),
              ORDERS, new BucketPlace("b", "in/orders", List.of())),
          MemoryQueue::new);

  private final class MemoryQueue implements EventQueue {
    @Override
    public List<Message> receive(Duration longest) {
      Waiting.pause(Duration.ofMillis(2));
      return Stream.generate(messages::poll).limit(10).takeWhile(Objects::nonNull).toList();
    }

    @Override
    public void delete(List<Message> done) throws IOException {
      if (refusesDeletes && !done.isEmpty()) {
        throw new IOException("Refused.");
      }
      done.forEach(message -> deleted.add(message.id()));
    }

    @Override
    public void close() {}
  }

  @AfterEach
  void unsubscribe() {
    subscriptions.forEach(Runnable::run);
  }

  @Test
  void messageGoesToEachOfItsSourcesAndIsDeletedWhenAllHaveCommitted() {
    EventInbox all = subscribe(ALL);
    EventInbox orders = subscribe(ORDERS);
    send("in/orders/a.csv", 1);
    Task look = new Task.Look(Set.of(new ObjectEvent("b", "in/orders/a.csv", false)));

    assertThat(all.take(PATIENCE)).contains(look);
    assertThat(orders.take(PATIENCE)).contains(look);
    all.release();
    sendAndAwaitDeletion("nobody's", 1);
    assertThat(deleted).containsExactly("nobody's");

    orders.release();
    awaitDeletion("in/orders/a.csv");
    assertThat(notices).isEmpty();
  }

  @Test
  void messageForASourceThatIsAwayStaysButNotForEver() {
    subscribe(ORDERS);
    send("in/a.csv", 1);
    send("in/a.csv", 2);
    sendAndAwaitDeletion("nobody's", 1);
    assertThat(deleted).containsExactly("nobody's");

    sendAndAwaitDeletion("in/a.csv", 3);
  }

  @Test
  void sourceIsListedWhileItsEventsMayWaitBehindABacklog() {
    for (int i = 0; i < 1_000; i++) {
      send("elsewhere/" + i, 1);
    }
    EventInbox orders = subscribe(ORDERS);
    awaitDeletion("elsewhere/999");

    assertThat(orders.take(Duration.ZERO)).contains(new Task.ListAll());
    sendAndAwaitDeletion("nobody's", 1);
    assertThat(orders.take(Duration.ZERO)).isEmpty();
  }

  @Test
  void junkIsDeletedWithOneWarning() {
    subscribe(ALL);
    messages.add(new EventQueue.Message("junk", "r", 1, null));
    messages.add(new EventQueue.Message("more", "r", 1, null));

    awaitDeletion("more");
    assertThat(notices).singleElement().asString().contains("is no event of a bucket");
  }

  @Test
  void queueThatRefusesMakesAllItsSourcesListWithOneWarningUntilItWorks() {
    EventInbox all = subscribe(ALL);
    refusesDeletes = true;
    send("nobody's", 1);

    assertThat(all.take(PATIENCE)).contains(new Task.ListAll());
    assertThat(subscribe(ORDERS).take(Duration.ZERO)).contains(new Task.ListAll());
    refusesDeletes = false;
    Waiting.until("the recovery", PATIENCE, () -> notices.size() == 2);

    assertThat(notices)
        .containsExactly(
            "warn Refused. Until the queue works, new files are found by listing.",
            "info The queue " + queue.url() + " works again.");
    assertThat(deleted).containsExactly("nobody's");
    assertThat(all.take(Duration.ZERO)).contains(new Task.ListAll());
    assertThat(all.take(Duration.ZERO)).isEmpty();
  }

  private EventInbox subscribe(TableName table) {
    EventInbox inbox = new EventInbox(System::nanoTime, new MemoryBudget(1 << 20));
    QueueReader reader =
        QueueReader.subscribe(
            queue, table, inbox, (level, text) -> notices.add(level + " " + text));
    subscriptions.add(() -> reader.unsubscribe(table, inbox));
    return inbox;
  }

  private void send(String key, int deliveries) {
    messages.add(
        new EventQueue.Message(key, "r", deliveries, List.of(new ObjectEvent("b", key, false))));
  }

  private void sendAndAwaitDeletion(String key, int deliveries) {
    send(key, deliveries);
    awaitDeletion(key);
  }

  private void awaitDeletion(String id) {
    Waiting.until(id + " to be deleted", PATIENCE, () -> deleted.contains(id));
  }
}
