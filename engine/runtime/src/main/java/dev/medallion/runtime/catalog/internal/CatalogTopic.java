package dev.medallion.runtime.catalog.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.runtime.catalog.Catalog;
import dev.medallion.runtime.internal.amendments.Amendments;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicReader;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** The compacted topic that holds the catalog, and the id that each topic had when it was made. */
public final class CatalogTopic {
  private static final String TABLES = "tables";
  private static final String AMENDMENTS = "amendments";
  private static final String BY_CORES = "byCores";
  private static final String TOPIC = "topic/";
  private static final ObjectMapper JSON = new ObjectMapper();

  /** What the topic holds. */
  public record Contents(Catalog catalog, Map<String, String> topicIds) {}

  private final Cluster cluster;
  private final String name;

  public CatalogTopic(Cluster cluster, String prefix) {
    this.cluster = cluster;
    this.name = prefix + ".catalog";
  }

  public String name() {
    return name;
  }

  /** A number that grows with each change, and is far cheaper to get than {@link #read}. */
  public long end() {
    TopicPartition partition = new TopicPartition(name, 0);
    return cluster.ends(List.of(partition)).getOrDefault(partition, 0L);
  }

  public Contents read() {
    Map<String, byte[]> latest = new HashMap<>();
    try (TopicReader reader = new TopicReader(cluster, name)) {
      reader.catchUp(record -> keep(record, latest));
    }
    byte[] tables = latest.remove(TABLES);
    Map<String, String> ids = new HashMap<>();
    latest.forEach((key, id) -> ids.put(key.substring(TOPIC.length()), new String(id, UTF_8)));
    return new Contents(tables == null ? Catalog.EMPTY : parse(tables), ids);
  }

  /** Stores what differs. The catalog is one record, so a replay starts whole or not at all. */
  public void write(Contents before, Contents after) {
    Map<String, @Nullable String> changes = new LinkedHashMap<>();
    after.topicIds().forEach((topic, id) -> changes.put(TOPIC + topic, id));
    for (String topic : before.topicIds().keySet()) {
      if (after.topicIds().containsKey(topic)) {
        changes.remove(TOPIC + topic, before.topicIds().get(topic));
      } else {
        changes.put(TOPIC + topic, null);
      }
    }
    if (!after.catalog().equals(before.catalog())) {
      changes.put(TABLES, print(after.catalog()));
    }
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    changes.forEach(
        (key, value) ->
            records.add(
                new ProducerRecord<>(
                    name, key.getBytes(UTF_8), value == null ? null : value.getBytes(UTF_8))));
    cluster.send("store the catalog", records);
  }

  private static void keep(ConsumerRecord<byte[], byte[]> record, Map<String, byte[]> latest) {
    String key = record.key() == null ? "" : new String(record.key(), UTF_8);
    if (record.value() == null) {
      latest.remove(key);
    } else if (key.equals(TABLES) || key.startsWith(TOPIC)) {
      latest.put(key, record.value());
    }
  }

  private static String print(Catalog catalog) {
    ObjectNode root = JSON.createObjectNode();
    root.put("version", catalog.version()).put("replays", catalog.replays());
    ObjectNode tables = root.putObject(TABLES);
    catalog
        .tables()
        .forEach(
            (table, entry) -> {
              ObjectNode fields =
                  tables
                      .putObject(table)
                      .put("generation", entry.generation())
                      .put("fingerprint", entry.fingerprint())
                      .put("partitions", entry.partitions());
              if (entry.byCores()) {
                fields.put(BY_CORES, true);
              }
              entry.inputs().forEach(fields.putObject("inputs")::put);
              entry.outline().forEach(fields.putObject("outline")::put);
            });
    root.set(AMENDMENTS, JSON.valueToTree(catalog.amendments()));
    return root.toString();
  }

  private Catalog parse(byte[] text) {
    JsonNode root;
    try {
      root = JSON.readTree(text);
    } catch (IOException e) {
      throw new MedallionException(
          "Topic " + name + " does not hold a catalog. Give the pipeline another name.", e);
    }
    Catalog.FORMAT.check(root.path("version").asInt());
    Map<String, Catalog.Entry> tables = new HashMap<>();
    for (Map.Entry<String, JsonNode> table : root.path(TABLES).properties()) {
      JsonNode entry = table.getValue();
      Map<String, Integer> inputs = new HashMap<>();
      entry
          .path("inputs")
          .properties()
          .forEach(in -> inputs.put(in.getKey(), in.getValue().asInt()));
      Map<String, String> outline = new HashMap<>();
      entry
          .path("outline")
          .properties()
          .forEach(fact -> outline.put(fact.getKey(), fact.getValue().asText()));
      tables.put(
          table.getKey(),
          new Catalog.Entry(
              entry.path("generation").asInt(),
              entry.path("fingerprint").asText(),
              entry.path("partitions").asInt(),
              inputs,
              outline,
              entry.path(BY_CORES).asBoolean()));
    }
    Amendments amendments =
        root.has(AMENDMENTS)
            ? JSON.convertValue(root.get(AMENDMENTS), Amendments.class)
            : Amendments.NONE;
    return new Catalog(
        root.path("version").asInt(), root.path("replays").asInt(), tables, amendments);
  }
}
