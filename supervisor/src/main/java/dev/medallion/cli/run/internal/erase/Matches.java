package dev.medallion.cli.run.internal.erase;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.internal.amendments.Amendments;
import dev.medallion.runtime.internal.amendments.DroppedKey;
import dev.medallion.runtime.internal.amendments.Erasures;
import dev.medallion.runtime.kafka.TopicReader;
import dev.medallion.schemas.internal.RawPlace;
import dev.medallion.schemas.wire.RowCodec;
import dev.medallion.watcher.internal.edits.FileOwners;
import dev.medallion.watcher.internal.edits.RawRecord;
import dev.medallion.watcher.ledger.Ledger;
import dev.medallion.watcher.ledger.internal.ErasedRows;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * What an erasure finds in one source.
 *
 * @param rowsByFile the matching rows that count today, by the file that has them
 * @param mayHoldAny whether its topics may hold any, replaced ones included
 * @param paths its columns, and the paths inside those that were looked into
 */
record Matches(
    TableName source, SortedMap<String, Long> rowsByFile, boolean mayHoldAny, Set<String> paths) {
  long rows() {
    return rowsByFile.values().stream().mapToLong(Long::longValue).sum();
  }

  /** In every source that the catalog has, also those left behind. */
  static List<Matches> find(Deployment deployment, Erasures erasures) {
    return deployment.topics().catalog().tables().keySet().stream()
        .sorted()
        .filter(key -> !DroppedKey.is(key))
        .map(
            key ->
                deployment
                    .pipeline()
                    .find(key)
                    .map(TableDefinition::name)
                    .orElseGet(() -> TableName.parse(key).orElseThrow()))
        .filter(table -> table.layer() == Layer.BRONZE)
        .map(source -> find(deployment, source, new ErasedRows(deployment, source, erasures)))
        .toList();
  }

  private static Matches find(Deployment deployment, TableName source, ErasedRows erased) {
    SortedMap<String, Long> rows = new TreeMap<>();
    if (!erased.hasRules()) {
      return new Matches(source, rows, false, Set.of());
    }
    FileOwners owners = new FileOwners(Ledger.read(deployment, source));
    try (TopicReader reader =
        new TopicReader(deployment.cluster(), deployment.topics().raw(source))) {
      reader.catchUp(
          stored ->
              RawRecord.of(stored.value(), deployment.schemas())
                  .filter(
                      record ->
                          erased.includes(
                              deployment.schemas().schemaOf(record.bytes()), record.bytes()))
                  .ifPresent(
                      record ->
                          rows.merge(
                              Objects.requireNonNullElse(
                                  owners.of(record.place()), record.place().file()),
                              record.adds() ? 1L : -1L,
                              Long::sum)));
    }
    boolean any = !rows.isEmpty();
    if (!RawCopy.isWhole(deployment, source)) {
      rows.clear();
      new TableAsRaw(deployment, source)
          .forEach(
              schema -> new RowCodec(0, schema),
              (schema, record) -> {
                if (erased.includes(schema, record)) {
                  rows.merge(RawPlace.of(record, schema).file(), 1L, Long::sum);
                }
              });
      // Rows that were replaced or withdrawn may be in neither now, and still in an old version.
      Amendments amendments = deployment.topics().catalog().amendments();
      String stored = deployment.topics().catalog().storedName(source);
      boolean lostRows =
          amendments.takingRowsBack().contains(stored)
              || amendments.withdrawals().containsKey(stored);
      any |= !rows.isEmpty() || (lostRows && erased.hasSeenRuledPath());
      any |= mayHoldIgnoredColumns(deployment, source);
    }
    rows.values().removeIf(count -> count <= 0);
    return new Matches(source, rows, any, erased.pathsSeen());
  }

  /**
   * Raw rows pass between a table's stages, and those topics free only whole segments. So they can
   * outlast the raw topic, with columns that the table never had.
   */
  private static boolean mayHoldIgnoredColumns(Deployment deployment, TableName source) {
    return deployment.topics().partitionCount(source) > 1
        && deployment.pipeline().tables(BronzeTable.class).stream()
            .anyMatch(
                table ->
                    table.name().equals(source)
                        && table.newColumns() == BronzeTable.NewColumns.IGNORE);
  }
}
