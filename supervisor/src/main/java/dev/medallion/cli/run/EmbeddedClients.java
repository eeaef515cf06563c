package dev.medallion.cli.run;

import dev.medallion.pipeline.KafkaSettings;
import dev.medallion.runtime.kafka.Cluster;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.admin.ListGroupsOptions;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.GroupState;

/**
 * Settings for the clients of an embedded broker. They share its process, so when it starts, all
 * earlier clients are dead and can be evicted at once. Nobody has to wait for one to time out, so
 * timeouts can be long.
 */
final class EmbeddedClients {
  private static final Duration TRANSACTION = Duration.ofMinutes(10);
  private static final Duration SESSION = Duration.ofMinutes(1);
  private static final Duration HEARTBEAT = SESSION.dividedBy(3);

  /**
   * The broker spends about a millisecond on a batch whatever its size. But a table keeps one
   * batch's buffer for each topic that it writes, so only a pipeline of few tables has large ones.
   */
  private static final int LARGE_BATCH_BYTES = 1 << 20;

  private static final int FEW_TABLES = 6;

  /** These depend on each other, so when the user sets one, the rest keep Kafka's defaults. */
  private static final List<String> SESSION_SETTINGS =
      List.of(
          ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
          ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG,
          ConsumerConfig.MAX_POLL_INTERVAL_MS_CONFIG,
          ConsumerConfig.GROUP_PROTOCOL_CONFIG);

  private EmbeddedClients() {}

  /** The user's properties, and where those choose none, long timeouts and cheap batches. */
  static Map<String, String> properties(KafkaSettings kafka, int tables) {
    Map<String, String> properties = new HashMap<>(kafka.properties());
    properties.putIfAbsent(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, millis(TRANSACTION));
    // No batch crosses a network, so processor time counts for more than size does.
    properties.putIfAbsent(ProducerConfig.COMPRESSION_TYPE_CONFIG, "lz4");
    if (tables <= FEW_TABLES && !kafka.sets(ProducerConfig.BUFFER_MEMORY_CONFIG)) {
      properties.putIfAbsent(ProducerConfig.BATCH_SIZE_CONFIG, Integer.toString(LARGE_BATCH_BYTES));
    }
    if (SESSION_SETTINGS.stream().noneMatch(kafka::sets)) {
      properties.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, millis(SESSION));
      properties.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, millis(HEARTBEAT));
    }
    return properties;
  }

  /** Call it before any client of this process has started. */
  static void evictEarlierClients(Cluster embedded) {
    abortOpenTransactions(embedded);
    emptyGroups(embedded);
  }

  /** A reader of committed records cannot get past an open transaction. */
  private static void abortOpenTransactions(Cluster embedded) {
    // The list is empty, with no error, until the coordinator is up. This waits for it.
    embedded.await(
        "reach the transaction coordinator",
        embedded.admin().fenceProducers(List.of("medallion-start")).all());
    ListTransactionsOptions open =
        new ListTransactionsOptions().filterStates(List.of(TransactionState.ONGOING));
    List<String> ids =
        embedded.await("list transactions", embedded.admin().listTransactions(open).all()).stream()
            .map(TransactionListing::transactionalId)
            .toList();
    if (!ids.isEmpty()) {
      embedded.await("abort old transactions", embedded.admin().fenceProducers(ids).all());
    }
  }

  /** A group with a member can neither be deleted nor be given the start of a new input. */
  private static void emptyGroups(Cluster embedded) {
    ListGroupsOptions consumers = ListGroupsOptions.forConsumerGroups();
    for (GroupListing group :
        embedded.await("list groups", embedded.admin().listGroups(consumers).all())) {
      if (!group.groupState().equals(Optional.of(GroupState.EMPTY))) {
        // It may be a user's own group, so a failure is no reason not to start.
        embedded.tryToEmptyGroup(group.groupId());
      }
    }
  }

  private static String millis(Duration duration) {
    return Long.toString(duration.toMillis());
  }
}
