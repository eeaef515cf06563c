package dev.medallion.sink.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.internal.MemoryBudget;
import java.util.function.Function;

/**
 * What an export needs beside its table and its database.
 *
 * @param origins for each table, a text that changes with a replay or a reset. Those also take the
 *     table's rows out of the quarantine
 */
record ExportContext(
    Pipeline pipeline,
    Function<TableName, String> origins,
    Quarantine quarantine,
    Notices notices,
    MemoryBudget memory) {

  static ExportContext of(Deployment deployment) {
    Topics topics = deployment.topics();
    return new ExportContext(
        deployment.pipeline(),
        table -> topics.id(topics.ledger()) + "/" + new String(topics.origin(table), UTF_8),
        Quarantine.topicOf(deployment),
        deployment.notices(),
        MemoryBudget.PROCESS);
  }
}
