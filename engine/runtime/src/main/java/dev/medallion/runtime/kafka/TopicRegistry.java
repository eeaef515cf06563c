package dev.medallion.runtime.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.registry.MemoryRegistry;
import dev.medallion.schemas.registry.SchemaRegistry;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/**
 * A schema registry kept in a compacted topic. Ids follow from the order of that topic, so any
 * number of processes may share it with no leader: each appends, then reads its own record back.
 */
public final class TopicRegistry implements SchemaRegistry, AutoCloseable {
  public static final String TOPIC = "_medallion_schemas";
  private static final FormatVersion FORMAT = new FormatVersion("schema registry's data", 1);
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Cluster cluster;
  private final Map<String, String> compatibility = new HashMap<>();
  private volatile MemoryRegistry known = new MemoryRegistry();
  private String topicId;
  private TopicReader reader;
  private boolean isSoleWriter;

  public TopicRegistry(Cluster cluster) {
    this.cluster = cluster;
    this.topicId = createTopic(cluster);
    this.reader = new TopicReader(cluster, TOPIC);
  }

  /**
   * Promises that no one else will register or delete under the subjects that this is asked about.
   * It then answers from what it has read, which saves three requests each time.
   */
  public synchronized void becomeSoleWriter() {
    catchUp();
    isSoleWriter = true;
  }

  @Override
  public synchronized int register(String subject, String schema) {
    if (current().find(subject, schema).isEmpty()) {
      append(entry(subject).put("schema", schema));
    }
    return known.register(subject, schema);
  }

  @Override
  public Optional<String> byId(int id) {
    return known.byId(id).or(() -> catchUp().byId(id));
  }

  @Override
  public Optional<String> latest(String subject) {
    return current().latest(subject);
  }

  @Override
  public boolean isVersionOf(String subject, String schema) {
    return current().isVersionOf(subject, schema);
  }

  @Override
  public synchronized void delete(String subject) {
    if (current().latest(subject).isPresent()) {
      append(entry(subject).put("deleted", true));
    }
  }

  /** The compatibility level that a client has set for a subject. Medallion's own have none. */
  public synchronized Optional<String> compatibility(String subject) {
    current();
    return Optional.ofNullable(compatibility.get(subject));
  }

  public synchronized void requireCompatibility(String subject, String level) {
    append(entry(subject).put("compatibility", level));
  }

  /**
   * Everything registered so far: by any process, unless this is the sole writer. For reading only.
   */
  public synchronized MemoryRegistry current() {
    return isSoleWriter ? known : catchUp();
  }

  @Override
  public synchronized void close() {
    reader.close();
  }

  private synchronized MemoryRegistry catchUp() {
    String id = currentTopicId();
    if (!id.equals(topicId)) {
      // Ids count from 1 again in a topic that was made anew, as every other process will find.
      close();
      topicId = id;
      reader = new TopicReader(cluster, TOPIC);
      known = new MemoryRegistry();
      compatibility.clear();
    }
    reader.catchUp(record -> apply(record.value()));
    return known;
  }

  private static String createTopic(Cluster cluster) {
    return requireNonNull(cluster.create(List.of(TopicSpec.compacted(TOPIC, 1))).get(TOPIC));
  }

  private String currentTopicId() {
    Future<TopicDescription> topic =
        requireNonNull(cluster.admin().describeTopics(List.of(TOPIC)).topicNameValues().get(TOPIC));
    try {
      return cluster.await("describe topic " + TOPIC, topic).topicId().toString();
    } catch (KafkaFailure e) {
      if (e.getCause() instanceof UnknownTopicOrPartitionException) {
        return createTopic(cluster);
      }
      throw e;
    }
  }

  private static ObjectNode entry(String subject) {
    return JSON.createObjectNode().put("version", FORMAT.current()).put("subject", subject);
  }

  private void append(ObjectNode entry) {
    // No two keys are equal, so compaction never changes the order that the ids depend on.
    byte[] key = UUID.randomUUID().toString().getBytes(UTF_8);
    cluster.send(
        "store a schema",
        List.of(new ProducerRecord<>(TOPIC, 0, key, entry.toString().getBytes(UTF_8))));
    catchUp();
  }

  private void apply(byte @Nullable [] value) {
    JsonNode entry;
    try {
      entry = JSON.readTree(value == null ? new byte[0] : value);
    } catch (IOException foreignRecord) {
      return;
    }
    FORMAT.check(entry.path("version").asInt());
    if (entry.has("schema")) {
      known.register(entry.path("subject").asText(), entry.path("schema").asText());
    } else if (entry.has("compatibility")) {
      compatibility.put(entry.path("subject").asText(), entry.path("compatibility").asText());
    } else if (entry.has("deleted")) {
      known.delete(entry.path("subject").asText());
    }
  }
}
