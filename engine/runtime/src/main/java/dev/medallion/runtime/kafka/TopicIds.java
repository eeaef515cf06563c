package dev.medallion.runtime.kafka;

import dev.medallion.runtime.internal.Retry;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * Which topics exist. Any broker may be the one that answers, and it can be seconds behind the
 * controller. So a topic that should exist counts as gone only when the controller says so too, or
 * when {@link Cluster#PATIENCE} has run out. And one that this process has deleted is gone, whoever
 * still lists it. Safe for many threads.
 */
final class TopicIds {
  private static final Retry WHILE_BEHIND =
      Retry.every(Duration.ofMillis(100)).forAtMost(Cluster.PATIENCE);

  /** One broker's answer, and the topics that should be in it and are not. */
  private record Listing(Map<String, String> ids, Map<String, String> missing, boolean upToDate) {}

  private final Cluster cluster;

  /** The topics that this process has made or needs, which every later listing must have. */
  private final Map<String, String> inUse = new ConcurrentHashMap<>();

  /** The id that each topic had when this process last deleted it. */
  private final Map<String, String> deleted = new ConcurrentHashMap<>();

  TopicIds(Cluster cluster) {
    this.cluster = cluster;
  }

  /** The id of every topic, from a broker that has heard of these topics with these ids. */
  Map<String, String> list(Map<String, String> expected) {
    Listing last = WHILE_BEHIND.until(Listing::upToDate, () -> listOnce(expected));
    last.missing().forEach(inUse::remove);
    return last.ids();
  }

  void use(String topic, String id) {
    inUse.put(topic, id);
  }

  void forget(Collection<String> topics) {
    topics.forEach(inUse::remove);
  }

  void markDeleted(String topic, String id) {
    deleted.put(topic, id);
  }

  /** Repeats a request for as long as its answer is that a topic which exists is unknown. */
  <T> T await(String attempt, Collection<String> topics, Supplier<? extends Future<T>> request) {
    return WHILE_BEHIND.on(
        failure ->
            failure.getCause() instanceof UnknownTopicOrPartitionException
                && topics.stream().noneMatch(this::isFreeName),
        () -> cluster.await(attempt, request.get()));
  }

  private Listing listOnce(Map<String, String> expected) {
    Map<String, String> missing = new HashMap<>(inUse);
    missing.putAll(expected);
    Map<String, String> ids = new HashMap<>();
    cluster
        .await("list topics", cluster.admin().listTopics().listings())
        .forEach(topic -> ids.put(topic.name(), topic.topicId().toString()));
    ids.entrySet().removeAll(deleted.entrySet());
    missing.entrySet().removeAll(ids.entrySet());
    return new Listing(ids, missing, missing.keySet().stream().allMatch(name -> isGone(name, ids)));
  }

  /** Another id may be that of an earlier topic, unless there is no other broker to be ahead. */
  private boolean isGone(String topic, Map<String, String> listed) {
    return listed.containsKey(topic) ? cluster.brokers() == 1 : isFreeName(topic);
  }

  /** Only a request to create a topic is sure to reach the controller. This one creates nothing. */
  private boolean isFreeName(String topic) {
    List<NewTopic> bare = List.of(new NewTopic(topic, Optional.of(1), Optional.empty()));
    CreateTopicsOptions dryRun = new CreateTopicsOptions().validateOnly(true);
    try {
      cluster.await("look for topic " + topic, cluster.admin().createTopics(bare, dryRun).all());
      return true;
    } catch (KafkaFailure e) {
      // The controller looks at a topic's settings only when it has found the name free.
      return e.isRefusedSetting();
    }
  }
}
