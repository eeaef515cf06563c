package dev.medallion.runtime.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.internal.amendments.DroppedKey;
import dev.medallion.runtime.internal.amendments.Erasures;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.internal.RecordLimit;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The names of a pipeline's topics, such as taxi.raw.yellow, taxi.silver.trips and, after a replay,
 * taxi.silver.trips.g2. What a table's topology keeps for itself starts with its topic and a dash.
 *
 * @param ids Kafka's id of each topic, which changes when a topic is made again
 * @param limits how large each topic's records may be
 */
public record Topics(
    String prefix, Catalog catalog, Map<String, String> ids, Map<String, RecordLimit> limits) {
  private static final RecordLimit USUAL_LIMIT =
      RecordLimit.ofBatch(Cluster.LARGEST_RECORD, RecordLimit.OF_TOPIC);

  /** Topics that take records of the usual size. */
  public Topics(String prefix, Catalog catalog, Map<String, String> ids) {
    this(prefix, catalog, ids, Map.of());
  }

  /** The topics of a first run, before any is created. */
  public static Topics planned(Pipeline pipeline) {
    Catalog catalog = Catalog.EMPTY.revise(pipeline, Revision.STRICT, table -> false);
    return new Topics(pipeline.name(), catalog, Map.of());
  }

  /** A table's rows. This is also the name of the consumer group that makes them. */
  public String of(TableName table) {
    return named(Catalog.key(table), generation(table));
  }

  /** A bronze table's rows as the files had them. One partition. */
  public String raw(TableName bronze) {
    return raw(bronze, rawGeneration(bronze));
  }

  private int rawGeneration(TableName bronze) {
    return erasures().generation(catalog.storedName(bronze));
  }

  /** Any generation of a raw topic. An erasure starts a new one. */
  public String raw(TableName bronze, int generation) {
    return copyOf(catalog.storedName(bronze), generation);
  }

  /** The name that a table had when it was first made, in lower case. Its topics keep it. */
  public TableName storedName(TableName table) {
    return TableName.parse(catalog.storedName(table)).orElseThrow();
  }

  /** What the watcher has loaded, from all sources. Compacted, one partition. */
  public String ledger() {
    return copyOf(Erasures.LEDGER, erasures().generation(Erasures.LEDGER));
  }

  /** Tells this pipeline's state from every other: the id of its first ledger topic. */
  public String pipelineId() {
    String first = erasures().firstLedgerId();
    return first == null ? id(ledger()) : first;
  }

  public Erasures erasures() {
    return catalog.amendments().erasures();
  }

  /** Where whole scans end in the other topics. Compacted, one partition. */
  public String progress() {
    return prefix + ".progress";
  }

  public List<TopicPartition> partitions(TableName table) {
    int count = table.layer() == Layer.META ? 1 : catalog.entry(table).topicPartitions(table);
    return partitions(of(table), count);
  }

  public static List<TopicPartition> partitions(String topic, int count) {
    return IntStream.range(0, count).mapToObj(each -> new TopicPartition(topic, each)).toList();
  }

  /** Every partition that a table is made from. */
  public List<TopicPartition> inputs(TableDefinition table) {
    if (table instanceof BronzeTable) {
      return partitions(raw(table.name()), 1);
    }
    return table.inputs().stream().flatMap(input -> partitions(input).stream()).toList();
  }

  /** How many tasks share a table's work. Only a bronze table has fewer {@link #partitions}. */
  public int partitionCount(TableName table) {
    return catalog.entry(table).partitions();
  }

  /**
   * @deprecated use {@link #partitionCount}
   */
  @Deprecated
  public int shares(TableName table) {
    return partitionCount(table);
  }

  /** The bronze tables at or above a table, by their stored names. */
  public Set<String> sources(TableName table) {
    Set<String> above = Catalog.withAllAbove(List.of(Catalog.key(table)), this::inputsOf);
    return above.stream()
        .filter(each -> each.startsWith(Layer.BRONZE + "."))
        .map(catalog.amendments()::storedName)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** 1 at first, and one more after each replay. Only an erasure replaces a meta topic. */
  public int generation(TableName table) {
    return table.layer() == Layer.META
        ? erasures().generation(Catalog.key(table))
        : catalog.entry(table).generation();
  }

  /** When this changes, meta.quarantine and the counts hold rows that {@link #isRetired} now. */
  public int replays() {
    return catalog.replays();
  }

  public String id(String topic) {
    return requireNonNull(ids.get(topic), topic);
  }

  public RecordLimit limit(String topic) {
    return limits.getOrDefault(topic, USUAL_LIMIT);
  }

  /** The Kafka key of a quarantine or count record: the table's generation that it is about. */
  public byte[] origin(TableName table) {
    return (catalog.storedName(table) + "@" + generation(table)).getBytes(UTF_8);
  }

  /**
   * Whether a record with this {@link #origin} is about a generation that a replay has replaced, or
   * a table that has been dropped.
   */
  public boolean isRetired(byte @Nullable [] origin) {
    return tableOf(origin)
        .filter(
            table ->
                DroppedKey.is(table)
                    || !Arrays.equals(origin, origin(TableName.parse(table).orElseThrow())))
        .isPresent();
  }

  /** Today's key of the table that an {@link #origin} is about. */
  public Optional<String> tableOf(byte @Nullable [] origin) {
    String[] parts = origin == null ? new String[0] : new String(origin, UTF_8).split("@", -1);
    return parts.length == 2 ? catalog.storedAs(parts[0]) : Optional.empty();
  }

  /** The topics that nothing needs any more, whether or not they still exist. */
  public Set<String> retired() {
    Set<String> retired = dropped();
    catalog
        .tables()
        .forEach(
            (table, entry) -> {
              IntStream.range(1, entry.generation())
                  .forEach(generation -> retired.add(named(table, generation)));
            });
    erasures()
        .generations()
        .forEach(
            (topic, current) ->
                IntStream.range(1, current)
                    .forEach(generation -> retired.add(copyOf(topic, generation))));
    return retired;
  }

  /**
   * Any generation of a topic that an erasure copies, which is given as {@link Erasures} gives it.
   */
  public String copyOf(String topic, int generation) {
    String bronze = Layer.BRONZE + ".";
    return prefix
        + "."
        + (topic.startsWith(bronze) ? "raw." + topic.substring(bronze.length()) : topic)
        + suffix(generation);
  }

  /** The last topics of the tables that have been dropped. */
  public Set<String> dropped() {
    Set<String> topics = new HashSet<>();
    for (String table : catalog.tables().keySet()) {
      if (DroppedKey.is(table) && !catalog.amendments().unfinishedDrops().contains(table)) {
        TableName name = TableName.parse(table).orElseThrow();
        topics.add(of(name));
        if (name.layer() == Layer.BRONZE) {
          topics.add(raw(name));
        }
      }
    }
    return topics;
  }

  /** Whether this is the topic of some table's current generation. */
  public boolean isCurrent(String topic) {
    return catalog.tables().entrySet().stream()
        .filter(table -> !DroppedKey.is(table.getKey()))
        .anyMatch(table -> named(table.getKey(), table.getValue().generation()).equals(topic));
  }

  private Set<String> inputsOf(String table) {
    return requireNonNull(catalog.tables().get(table), table).inputs().keySet();
  }

  /** The topic of any generation of a table, which is given by its {@link Catalog#key}. */
  public String named(String table, int generation) {
    return prefix + "." + catalog.amendments().storedName(table) + suffix(generation);
  }

  private static String suffix(int generation) {
    return generation == 1 ? "" : ".g" + generation;
  }
}
