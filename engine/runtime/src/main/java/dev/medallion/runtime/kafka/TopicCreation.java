package dev.medallion.runtime.kafka;

import static java.util.Objects.requireNonNull;

import dev.medallion.schemas.MedallionException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.CreateTopicsResult;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.TopicExistsException;

/** Creates topics with as much of what Medallion would like as the cluster allows. */
record TopicCreation(Cluster cluster, TopicIds ids, TopicProperties users) {
  private static final int USUAL_REPLICAS = 3;

  /** Creates those that are missing, and returns the ids of all topics. */
  Map<String, String> create(Collection<TopicSpec> topics) {
    Map<String, String> found = requireIds(ids.list(Map.of()));
    List<TopicSpec> missing = new ArrayList<>(topics);
    missing.removeIf(topic -> found.containsKey(topic.name()));
    if (!missing.isEmpty()) {
      Optional<Integer> replicas = replicas(missing.get(0));
      List<TopicRequest> requests = missing.stream().map(each -> request(each, replicas)).toList();
      while (!requests.isEmpty()) {
        requests = send(requests);
      }
      found.putAll(requireIds(awaitListing(missing.stream().map(TopicSpec::name).toList())));
    }
    topics.forEach(topic -> ids.use(topic.name(), requireNonNull(found.get(topic.name()))));
    return found;
  }

  private TopicRequest request(TopicSpec topic, Optional<Integer> replicas) {
    return new TopicRequest(topic.name(), topic.partitions(), replicas, users.over(topic));
  }

  /** A cluster with two brokers refuses three replicas, and is then asked for two. */
  private Optional<Integer> replicas(TopicSpec sample) {
    if (users.has(TopicProperties.REPLICAS)) {
      return users.number(TopicProperties.REPLICAS);
    }
    return cluster.brokers() == 1 || defaultReplicas(sample) >= USUAL_REPLICAS
        ? Optional.empty()
        : Optional.of(USUAL_REPLICAS);
  }

  /** From a dry run, since managed clusters hide their brokers' settings. 0 when it is refused. */
  private int defaultReplicas(TopicSpec sample) {
    // Not the sample's own name, which another service may take at any moment.
    TopicSpec bare = new TopicSpec(sample.name() + "-dry-run", 1, Map.of());
    CreateTopicsResult result =
        cluster
            .admin()
            .createTopics(
                List.of(request(bare, Optional.empty()).asNewTopic()),
                new CreateTopicsOptions().validateOnly(true));
    try {
      return cluster.await("learn the default replicas", result.replicationFactor(bare.name()));
    } catch (KafkaFailure e) {
      if (e.isUnanswered()) {
        throw e;
      }
      return 0;
    }
  }

  /** Returns what to ask for in place of the requests that were refused. */
  private List<TopicRequest> send(List<TopicRequest> requests) {
    CreateTopicsResult result =
        cluster.admin().createTopics(requests.stream().map(TopicRequest::asNewTopic).toList());
    List<TopicRequest> next = new ArrayList<>();
    for (TopicRequest request : requests) {
      try {
        cluster.tolerate(
            "create topic " + request.name(),
            requireNonNull(result.values().get(request.name())),
            TopicExistsException.class);
      } catch (KafkaFailure e) {
        if (!e.isRefusedSetting()) {
          throw e;
        }
        next.add(request.after(e.reason(), users).orElseThrow(() -> refused(request, e)));
      }
    }
    return next;
  }

  private KafkaFailure refused(TopicRequest request, KafkaFailure refusal) {
    return new KafkaFailure(
        ("Kafka at %s refused to create topic %s: %s. In kafka.topic_properties, give %s a value"
                + " that this cluster allows, or \"default\".")
            .formatted(
                cluster.bootstrap(),
                request.name(),
                refusal.reason(),
                request.blamedIn(refusal.reason()).orElse("the setting")),
        requireNonNull(refusal.getCause()));
  }

  private Map<String, String> awaitListing(List<String> names) {
    Map<String, String> listed = new HashMap<>();
    Waiting.until(
        "the new topics to be listed",
        Cluster.PATIENCE,
        () -> {
          listed.putAll(ids.list(Map.of()));
          return listed.keySet().containsAll(names);
        });
    return listed;
  }

  private Map<String, String> requireIds(Map<String, String> listed) {
    if (!listed.isEmpty() && listed.values().stream().allMatch(Uuid.ZERO_UUID.toString()::equals)) {
      throw new MedallionException(
          ("Kafka at %s gives its topics no ids, so a topic that is deleted and made again could"
                  + " lose or double rows unnoticed. Point kafka.bootstrap at Kafka 2.8 or later,"
                  + " whose inter.broker.protocol.version is also at least 2.8.")
              .formatted(cluster.bootstrap()));
    }
    return listed;
  }
}
