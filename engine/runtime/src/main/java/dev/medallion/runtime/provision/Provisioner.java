package dev.medallion.runtime.provision;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.Source;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.catalog.Catalog;
import dev.medallion.runtime.catalog.Revision;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.catalog.internal.CatalogTopic;
import dev.medallion.runtime.internal.IncompleteInput;
import dev.medallion.runtime.internal.keptrows.KeptRows;
import dev.medallion.runtime.internal.keptrows.Renaming;
import dev.medallion.runtime.internal.keptrows.StoredTables;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicSettings;
import dev.medallion.runtime.kafka.TopicSpec;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import java.io.File;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;

/** Makes and checks the topics that a pipeline needs. */
public class Provisioner {
  private final Pipeline pipeline;
  private final Cluster cluster;
  private final CatalogTopic stored;
  private final Consumer<String> warnings;

  public Provisioner(Pipeline pipeline, Cluster cluster) {
    this(pipeline, cluster, warning -> {});
  }

  /**
   * {@code warnings} hears of topic settings that are not as they should be, and of a rebuild that
   * nobody asked for.
   */
  public Provisioner(Pipeline pipeline, Cluster cluster, Consumer<String> warnings) {
    this.warnings = warnings;
    this.pipeline = pipeline;
    this.cluster = cluster;
    this.stored = new CatalogTopic(cluster, pipeline.name());
  }

  /** With no registry at hand, so a column that changes its type is left for its table to find. */
  public Topics provision(Revision revision) {
    return provision(revision, topic -> Optional.empty());
  }

  /**
   * Changes nothing when it refuses. Services that start together all reach the same result.
   *
   * @param latestSchema gives a topic's newest schema
   */
  public Topics provision(Revision revision, Function<String, Optional<RowSchema>> latestSchema) {
    return provision(revision, latestSchema, UnaryOperator.identity());
  }

  /** Also changes the catalog, in the record that starts the revision's replay. */
  public Topics provision(
      Revision asked,
      Function<String, Optional<RowSchema>> latestSchema,
      UnaryOperator<Catalog> amend) {
    cluster.create(List.of(TopicSpec.compacted(stored.name(), 1)));
    CatalogTopic.Contents before = stored.read();
    Catalog known = Renaming.follow(pipeline, before.catalog());
    // Listed after the catalog is read, so a topic that it names is never missed for being new.
    Topics old = new Topics(pipeline.name(), known, cluster.topicIds(before.topicIds()));
    Set<TableName> newViews = sqlTablesThatBecomeViews(old, before.topicIds());
    Revision revision =
        asked
            .replaying(newViews)
            .replaying(
                Renaming.rebuilt(
                    pipeline, before.catalog(), table -> latestSchema.apply(old.of(table))));
    StoredTables tables = new TablesInKafka(cluster, old, latestSchema);
    Catalog amended = amend.apply(known);
    Pipeline inForce = amended.applyTo(pipeline, Provisioner::isLocalDeltaTable);
    List<String> ofPartitions = new ArrayList<>();
    Catalog revised =
        amended.revise(
            inForce,
            revision,
            table -> holdsRows(old, table),
            Runtime.getRuntime().availableProcessors(),
            ofPartitions::add);
    Catalog catalog = KeptRows.check(inForce, amended, revised, tables);
    Topics planned = new Topics(pipeline.name(), catalog, old.ids());
    List<TopicSpec> needed = needed(planned);
    needed.forEach(topic -> checkSameTopic(topic.name(), before.topicIds(), planned));
    pipeline.tablesAndTests().forEach(table -> checkInputsAreWhole(table, old, planned));
    if (!revision.allowEmpty()) {
      EmptySourceCheck.check(pipeline, cluster, old, planned);
    }

    // Added after the checks: if it has been deleted, every writer reports again as it starts.
    needed.add(progressTopic(planned));
    Map<String, String> ids = cluster.create(needed);
    Map<String, String> made = new HashMap<>(before.topicIds());
    needed.forEach(topic -> made.put(topic.name(), requireNonNull(ids.get(topic.name()))));
    TopicSettings settings = new TopicSettings(cluster, needed);
    settings.update(warnings);
    if (pipeline.kafka().bootstrap() != null) {
      settings.warnOfRisks(warnings);
    }
    stored.write(before, new CatalogTopic.Contents(catalog, made));
    inForce.tables().stream()
        .filter(known::startsTakingRowsBack)
        .forEach(
            table ->
                warnings.accept(
                    table.name()
                        + " takes rows back from now on, so it and the tables below it are rebuilt once, from the topics."));
    ofPartitions.forEach(warnings);
    newViews.forEach(
        table ->
            warnings.accept(
                table
                    + " was a sql table and is now a view, so it is rebuilt once, from the topics."));
    return new Topics(pipeline.name(), catalog, ids, settings.recordLimits());
  }

  /**
   * A sql table has no old rows that anyone could choose to keep, so these need no {@code replay}.
   * Every version of the catalog tells one in the same way: no topic was ever made for it.
   */
  private Set<TableName> sqlTablesThatBecomeViews(Topics old, Map<String, String> made) {
    return pipeline.tables().stream()
        .filter(table -> table.view() != null)
        .filter(table -> old.catalog().tables().containsKey(Catalog.key(table.name())))
        .filter(
            table -> !old.catalog().entry(table.name()).fingerprint().equals(table.fingerprint()))
        .map(TableDefinition::name)
        .filter(name -> !made.containsKey(old.of(name)))
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  /** Spares the usual case a second start. The watcher finds all other Delta tables as it lists. */
  private static boolean isLocalDeltaTable(BronzeTable table) {
    return table.source() instanceof Source.Location source
        && new File(source.location(), "_delta_log").isDirectory();
  }

  /** Whether another process has replayed a table since these topics were provisioned. */
  public boolean isOutdated(Topics topics) {
    return stored.read().catalog().replays() > topics.replays();
  }

  /** Whether all that has changed since are rebuilds that a run starts by itself. */
  public boolean onlyHadAutomaticRebuilds(Topics topics) {
    Catalog then = topics.catalog();
    Catalog now = stored.read().catalog();
    if (!now.amendments()
            .withWidened(then.amendments().widened())
            .equals(then.amendments().withTakingRowsBack(now.amendments().takingRowsBack()))
        || !now.tables().keySet().equals(then.tables().keySet())) {
      return false;
    }
    Set<TableName> automatic = new HashSet<>(pipeline.rebuiltAutomatically());
    automatic.addAll(
        pipeline.withAllAndTestsBelow(
            now.applyTo(pipeline).tables().stream()
                .filter(then::startsTakingRowsBack)
                .map(TableDefinition::name)
                .toList()));
    return pipeline.tablesAndTests().stream()
        .map(TableDefinition::name)
        .allMatch(
            table ->
                now.entry(table).fingerprint().equals(then.entry(table).fingerprint())
                    && (automatic.contains(table)
                        || now.entry(table).generation() == then.entry(table).generation()));
  }

  private List<TopicSpec> needed(Topics topics) {
    Duration retention = pipeline.kafka().retention();
    List<TopicSpec> needed = new ArrayList<>();
    needed.add(TopicSpec.compacted(topics.ledger(), 1));
    MetaTables.WITH_TOPICS.forEach(meta -> needed.add(TopicSpec.log(topics.of(meta), 1, null)));
    for (TableDefinition table : pipeline.tablesAndTests()) {
      TableName name = table.name();
      if (table instanceof BronzeTable) {
        needed.add(TopicSpec.log(topics.raw(name), 1, retention));
      }
      if (!(table instanceof SqlTable)) {
        needed.add(TopicSpec.log(topics.of(name), topics.partitions(name).size(), retention));
      }
    }
    return needed;
  }

  /** Each process reads it whole as it starts, and Kafka never compacts the newest segment. */
  private static TopicSpec progressTopic(Topics topics) {
    Map<String, String> settings =
        new HashMap<>(TopicSpec.compacted(topics.progress(), 1).settings());
    settings.put(TopicConfig.SEGMENT_BYTES_CONFIG, Integer.toString(2 << 20));
    return new TopicSpec(topics.progress(), 1, settings);
  }

  private boolean holdsRows(Topics old, TableName table) {
    if (!old.catalog().tables().containsKey(Catalog.key(table))) {
      return false;
    }
    if (!old.ids().containsKey(old.of(table))) {
      return pipeline.table(table).inputs().stream().anyMatch(input -> holdsRows(old, input));
    }
    return cluster.ends(old.partitions(table)).values().stream().anyMatch(end -> end > 0);
  }

  private void checkSameTopic(String topic, Map<String, String> made, Topics topics) {
    String id = made.get(topic);
    if (id == null || id.equals(topics.ids().get(topic))) {
      return;
    }
    String replay =
        pipeline.tables().stream()
            .filter(table -> topics.of(table.name()).equals(topic))
            .map(
                table -> "\"medallion replay --table %s\" rebuilds it, or ".formatted(table.name()))
            .findFirst()
            .orElse("");
    throw new MedallionException(
        ("Topic %s has been deleted or re-created, so going on could lose or double rows. %s"
                + "\"medallion reset --yes\" removes the tables so that the files are loaded afresh.")
            .formatted(topic, replay));
  }

  /** A new generation is filled from the start of its inputs, so they must still have it. */
  private void checkInputsAreWhole(TableDefinition table, Topics old, Topics planned) {
    Catalog.Entry was = old.catalog().tables().get(Catalog.key(table.name()));
    if (table instanceof SqlTable
        || (was != null && was.generation() == planned.generation(table.name()))) {
      return;
    }
    List<TopicPartition> inputs = new ArrayList<>(planned.inputs(table));
    inputs.removeIf(input -> !old.ids().containsKey(input.topic()));
    cluster
        .starts(inputs)
        .forEach(
            (input, start) -> {
              if (start > 0) {
                throw new IncompleteInput(
                    ("%s cannot be built: topic %s no longer holds every row (those before offset"
                            + " %d are gone). Nothing was changed. Replay from an earlier layer, or"
                            + " run \"medallion reset --yes\" and load the files again.%s")
                        .formatted(
                            pipeline.describe(table.name()),
                            input.topic(),
                            start,
                            pipeline.testOf(table.name()).isPresent()
                                ? " Or leave the test out."
                                : ""));
              }
            });
  }
}
