package dev.medallion.lake;

import dev.medallion.schemas.RowSchema;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/**
 * A table at one version.
 *
 * @param offsets the last {@code txn} version of each application id
 */
public record TableSnapshot(
    long version,
    Instant committed,
    RowSchema schema,
    List<DataFile> files,
    Map<String, String> properties,
    Map<String, Long> offsets,
    List<String> partitionColumns) {
  /** A property that is "false" while a table has had no schema, so it may lack columns. */
  public static final String COLUMNS_KNOWN = "medallion.columnsKnown";

  /** A property that is set while rows are only ever added, so that streams can follow them. */
  public static final String ONLY_GROWS = "medallion.onlyGrows";

  /** The property that gives the generation of a table that is made from a topic. */
  public static final String GENERATION = "medallion.generation";

  /** The same for a {@code sql} table. */
  public static final String SQL_GENERATION = "medallion.sql.generation";

  public TableSnapshot {
    files = List.copyOf(files);
    properties = Map.copyOf(properties);
    offsets = Map.copyOf(offsets);
    partitionColumns = List.copyOf(partitionColumns);
  }

  /** A table with no partition columns. */
  public TableSnapshot(
      long version,
      Instant committed,
      RowSchema schema,
      List<DataFile> files,
      Map<String, String> properties,
      Map<String, Long> offsets) {
    this(version, committed, schema, files, properties, offsets, List.of());
  }

  /** The partition columns, with their types. */
  public RowSchema partitionSchema() {
    return RowSchema.of(
        partitionColumns.stream().map(name -> schema.column(schema.indexOf(name))).toList());
  }

  public long rows() {
    return files.stream().mapToLong(DataFile::rows).sum();
  }

  /** False for a table that another program made. */
  public boolean isMedallions() {
    return properties.containsKey(LogState.FORMAT_PROPERTY);
  }

  /** Whether the pipeline of this name made it. */
  public boolean isMadeBy(String pipeline) {
    return pipeline.equals(properties.get(Lake.PIPELINE_NAME));
  }

  /**
   * The same, and from the topics that have this id. Another environment's table has another, and a
   * {@code sql} table has none.
   */
  public boolean isMadeBy(String pipeline, String pipelineId) {
    return isMadeBy(pipeline)
        && pipelineId.equals(properties.getOrDefault(Lake.PIPELINE_ID, pipelineId));
  }

  /** Whether its rows are of an earlier generation, which a replay has yet to replace. */
  public boolean isBefore(int generation) {
    String stored = properties.getOrDefault(GENERATION, properties.get(SQL_GENERATION));
    return stored != null && Integer.parseInt(stored) < generation;
  }

  public boolean columnsKnown() {
    return !"false".equals(properties.get(COLUMNS_KNOWN));
  }
}
