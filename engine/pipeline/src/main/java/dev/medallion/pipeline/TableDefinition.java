package dev.medallion.pipeline;

import java.util.List;

/** One table of the pipeline. */
public sealed interface TableDefinition
    permits BronzeTable, SilverTable, ChangesTable, GoldTable, SqlTable {
  TableName name();

  Place place();

  /** The tables that it reads, each once. */
  List<TableName> inputs();

  /**
   * A digest of all that decides which rows it holds. Comments, spacing and the order of keys that
   * have no order leave it alone.
   */
  String fingerprint();
}
