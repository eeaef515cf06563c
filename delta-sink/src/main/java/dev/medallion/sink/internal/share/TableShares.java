package dev.medallion.sink.internal.share;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.TableTest;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.meta.MetaTables;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The smallest parts in which tables are handed to copies, each known by a topic. Most tables are a
 * part of their own, under their own topic.
 *
 * <p>The rest go together, under the progress topic, and the copy that has them is the leader: the
 * meta tables, the {@code sql} tables, the queries of tests, and the tables that such a query may
 * hold. Only the copy that writes a query knows which scans its version has, and a test is judged,
 * and a table held, by those.
 */
public record TableShares(Map<String, Set<TableName>> byTopic) {
  public static TableShares of(Pipeline pipeline, Topics topics) {
    Set<TableName> leaders = MetaTables.inTheLake().collect(Collectors.toCollection(HashSet::new));
    for (TableTest test : pipeline.tests()) {
      TableDefinition query = test.query();
      if (query != null) {
        leaders.add(query.name());
        leaders.addAll(test.holds() ? pipeline.withAllBelow(List.of(test.table())) : Set.of());
      }
    }
    pipeline.tables(SqlTable.class).forEach(table -> leaders.add(table.name()));
    Map<String, Set<TableName>> byTopic = new HashMap<>(Map.of(topics.progress(), leaders));
    pipeline.tables().stream()
        .map(TableDefinition::name)
        .filter(table -> !leaders.contains(table))
        .forEach(table -> byTopic.put(topics.of(table), Set.of(table)));
    return new TableShares(byTopic);
  }

  /** Whether a copy with these tables is the leader. */
  public static boolean leads(Set<TableName> share) {
    return share.contains(MetaTables.EVENTS);
  }

  public Set<TableName> all() {
    return tablesOf(byTopic.keySet());
  }

  Set<TableName> tablesOf(Collection<String> topics) {
    return topics.stream()
        .flatMap(topic -> byTopic.getOrDefault(topic, Set.of()).stream())
        .collect(Collectors.toUnmodifiableSet());
  }
}
