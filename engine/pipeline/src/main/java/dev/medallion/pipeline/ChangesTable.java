package dev.medallion.pipeline;

import java.util.List;

/** The change feed of a silver table. That table's own topology writes it. */
public record ChangesTable(TableName name, Place place, String fingerprint, TableName of)
    implements TableDefinition {
  @Override
  public List<TableName> inputs() {
    return List.of(of);
  }
}
