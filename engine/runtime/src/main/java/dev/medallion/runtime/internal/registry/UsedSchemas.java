package dev.medallion.runtime.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicReader;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.internal.Sha256;
import dev.medallion.schemas.wire.AvroSchemas;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * What each schema id that a pipeline has used stands for. It is kept in the catalog's topic, so it
 * lasts as long as the records that have those ids. Safe for many threads.
 */
final class UsedSchemas {
  private static final FormatVersion FORMAT = new FormatVersion("list of used schemas", 1);
  private static final Pattern KEY = Pattern.compile("schema/(.+)/(\\d{1,10})");
  private static final Pattern VALUE = Pattern.compile("(\\d{1,9}):(.*)", Pattern.DOTALL);

  /** One id under one subject. */
  record Use(String subject, int id, String digest) {
    static Use of(String subject, int id, String schema) {
      return new Use(subject, id, digestOf(schema));
    }

    boolean isOf(String schema) {
      return digest.equals(digestOf(schema));
    }

    private String key() {
      return "schema/" + subject + "/" + id;
    }

    /** Of the columns and notes, because a registry may hand a text back in another spelling. */
    private static String digestOf(String text) {
      RowSchema schema;
      try {
        schema = AvroSchemas.fromText(text);
      } catch (CorruptRecordException foreign) {
        return Sha256.shortHex(text);
      }
      ArrayNode parts = JsonNodeFactory.instance.arrayNode();
      schema.columns().forEach(each -> parts.add(each.name()).add(each.type().toString()));
      new TreeMap<>(schema.notes()).forEach(parts.addObject()::put);
      return Sha256.shortHex(parts.toString());
    }
  }

  private final Cluster cluster;
  private final TopicPartition partition;
  private Map<String, Use> byKey = new HashMap<>();
  private long nextOffset;

  UsedSchemas(Cluster cluster, String catalogTopic) {
    this.cluster = cluster;
    this.partition = new TopicPartition(catalogTopic, 0);
  }

  /** Those known since the last {@link #refresh}, the highest id first. */
  synchronized List<Use> all() {
    return byKey.values().stream().sorted(Comparator.comparingInt(Use::id).reversed()).toList();
  }

  /** Learns what other processes have added or removed. */
  synchronized void refresh() {
    long end = requireNonNull(cluster.ends(List.of(partition)).get(partition));
    if (end != nextOffset) {
      Map<String, Use> latest = new HashMap<>();
      try (TopicReader reader = new TopicReader(cluster, partition.topic())) {
        reader.catchUp(record -> keep(record, latest));
      }
      byKey = latest;
      nextOffset = end;
    }
  }

  synchronized void add(Collection<Use> uses) {
    write(uses, use -> (FORMAT.current() + ":" + use.digest()).getBytes(UTF_8));
    uses.forEach(use -> byKey.put(use.key(), use));
  }

  synchronized void remove(Collection<Use> uses) {
    write(uses, use -> null);
    uses.forEach(use -> byKey.remove(use.key()));
  }

  private void write(Collection<Use> uses, Function<Use, byte @Nullable []> value) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (Use use : uses) {
      byte[] key = use.key().getBytes(UTF_8);
      records.add(new ProducerRecord<>(partition.topic(), 0, key, value.apply(use)));
    }
    for (RecordMetadata stored : cluster.send("store the ids of schemas", records)) {
      // With no other writer in between, the next refresh has nothing to read.
      if (stored.offset() == nextOffset) {
        nextOffset++;
      }
    }
  }

  private static void keep(ConsumerRecord<byte[], byte[]> record, Map<String, Use> latest) {
    Matcher key = KEY.matcher(text(record.key()));
    Matcher value = VALUE.matcher(text(record.value()));
    if (key.matches() && value.matches()) {
      FORMAT.check(Integer.parseInt(value.group(1)));
      latest.put(
          key.group(), new Use(key.group(1), Integer.parseInt(key.group(2)), value.group(2)));
    } else {
      latest.remove(text(record.key()));
    }
  }

  private static String text(byte @Nullable [] bytes) {
    return bytes == null ? "" : new String(bytes, UTF_8);
  }
}
