package dev.medallion.pipeline;

import dev.medallion.schemas.RowSchema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Files in, typed rows out. {@code schema} holds the declared columns: all, some or none. */
public record BronzeTable(
    TableName name,
    Place place,
    String fingerprint,
    Source source,
    ReadOptions options,
    RowSchema schema,
    NewColumns newColumns,
    ChangedFiles changedFiles,
    @Nullable Integer maxFilesPerScan)
    implements TableDefinition {

  /** What a column that the table does not have yet does. */
  public enum NewColumns {
    ADD,
    RESCUE,
    FAIL,
    IGNORE
  }

  /** What a file whose loaded part differs does. */
  public enum ChangedFiles {
    REPORT,
    RELOAD
  }

  @Override
  public List<TableName> inputs() {
    return List.of();
  }
}
