package dev.medallion.pipeline;

import java.util.List;

/** A gold table that DuckDB recomputes whenever a table that it reads has changed. */
public record SqlTable(
    TableName name,
    Place place,
    String fingerprint,
    Text sql,
    List<TableName> inputs,
    List<Chart> charts)
    implements TableDefinition {}
