package dev.medallion.lake.rows;

import static java.util.Objects.requireNonNull;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Edit;
import dev.medallion.lake.NewFile;
import dev.medallion.lake.TableProperties;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.LakeSettings;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.plan.internal.LogicalPlans;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Commits to a table as its {@link LakeSettings} ask. It is given an edit that knows nothing of
 * them, and adds the properties, the change files and the partitions. All of that is in one commit,
 * also when other partition columns have the whole table rewritten. For one thread at a time.
 */
public final class TableLayout {
  /**
   * The columns of {@code partition_by} that have held a value which cannot be a partition value,
   * with commas between. They are tried again when all rows are replaced.
   */
  private static final String UNFIT = "medallion.unfitPartitionColumns";

  private final DeltaTable table;
  private final LakeSettings settings;
  private final @Nullable List<String> key;
  private final ZoneId zone;
  private final Consumer<String> warnings;
  private final Set<String> told = new HashSet<>();

  /**
   * @param key columns in which no two rows are equal, if any are known
   * @param warnings gets each warning once
   */
  public TableLayout(
      DeltaTable table,
      LakeSettings settings,
      @Nullable List<String> key,
      ZoneId zone,
      Consumer<String> warnings) {
    this.table = table;
    this.settings = settings;
    this.key = key;
    this.zone = zone;
    this.warnings = warnings;
  }

  /** For one of a pipeline's tables, or a meta table. */
  public static TableLayout of(Pipeline pipeline, DeltaTable table, Consumer<String> warnings) {
    TableName name = table.name();
    List<String> key =
        name.layer() == Layer.META ? null : new LogicalPlans(pipeline).traits(name).uniqueKey();
    return new TableLayout(table, pipeline.lakeSettings(name), key, pipeline.timezone(), warnings);
  }

  /**
   * Brings a table in line with the settings, in a commit that changes no row. It makes none if the
   * table already is.
   *
   * @throws CommitConflict when {@code latest} is no longer the latest version
   */
  public TableSnapshot apply(TableSnapshot latest) {
    Set<String> unfit = knownUnfit(latest);
    Edit nothing = Edit.alteration(latest);
    if (properties(nothing, unfit).equals(latest.properties())
        && choice(latest.schema(), unfit).columns().names().equals(latest.partitionColumns())) {
      warnOfColumns(latest);
      warnOfSizes(PartitionSizes.of(latest.files(), List.of()));
      return latest;
    }
    return commit(latest, nothing);
  }

  /**
   * As {@link DeltaTable#commit}.
   *
   * @throws ReservedColumn when the change data feed is on, and a column's name is one of its own
   */
  public TableSnapshot commit(@Nullable TableSnapshot before, Edit edit) {
    Workspace workspace = new Workspace(table);
    try (workspace) {
      TableSnapshot after = table.commit(before, arranged(before, edit, workspace));
      warnOfColumns(after);
      if (before != null) {
        warnOfOlderChanges(before, after);
      }
      return after;
    } catch (IOException e) {
      throw workspace.failure(e);
    }
  }

  private Edit arranged(@Nullable TableSnapshot before, Edit edit, Workspace workspace)
      throws IOException {
    boolean hasFeed = TableProperties.hasChangeDataFeed(properties(edit, Set.of()));
    if (hasFeed) {
      ReservedColumn.check(table.name(), edit.schema());
    }
    List<Path> added = edit.added().stream().map(NewFile::path).toList();
    List<DataFile> staying = new ArrayList<>(before == null ? List.of() : before.files());
    staying.removeAll(Set.copyOf(edit.removed()));
    Set<String> unfit =
        before == null || edit.kind() == Edit.Kind.REPLACE ? new TreeSet<>() : knownUnfit(before);
    findUnfit(added, edit.schema(), unfit);
    if (moves(before, choice(edit.schema(), unfit).columns())) {
      findUnfit(localFiles(before, staying), edit.schema(), unfit);
    }
    Map<String, String> properties = properties(edit, unfit);

    // Where files are only added, their rows are the changes, and readers need no more.
    List<NewFile> changes = null;
    if (hasFeed
        && before != null
        && (!edit.removed().isEmpty() || moves(before, choice(edit.schema(), unfit).columns()))) {
      changes =
          new ChangeDataFiles(workspace, edit, key, zone)
              .between(localFiles(before, edit.removed()), before.schema(), added);
      // Change files are partitioned too, and hold the old values. If only those are unfit, the
      // column is left out of this one commit, so the properties do not record it.
      findUnfit(changes.stream().map(NewFile::path).toList(), edit.schema(), unfit);
    }
    RowSchema columns = choice(edit.schema(), unfit).columns();
    List<DataFile> moved = moves(before, columns) ? staying : List.of();
    List<NewFile> files =
        new Partitioner(workspace, edit.schema())
            .split(columns, edit.added(), localFiles(before, moved));
    PartitionSizes sizes = PartitionSizes.of(moved.isEmpty() ? staying : List.of(), files);
    // Before the commit, which may take minutes with so many files.
    warnOfSizes(sizes);
    return new Edit(
        edit.kind(),
        edit.schema(),
        properties,
        files.stream().map(sizes::forLog).toList(),
        Stream.concat(edit.removed().stream(), moved.stream()).toList(),
        edit.offsets(),
        edit.rowsAdded(),
        edit.rowsRemoved(),
        columns.names(),
        changes == null
            ? null
            : new Partitioner(workspace, ChangeDataFiles.schemaFor(edit.schema()))
                .split(columns, changes, List.of()));
  }

  /** Whether these partition columns need the table's rows in other files. */
  private static boolean moves(@Nullable TableSnapshot before, RowSchema columns) {
    return before != null && !before.partitionSchema().equals(columns);
  }

  private PartitionChoice choice(RowSchema schema, Set<String> unfit) {
    return PartitionChoice.of(table.name(), settings.partitionBy(), schema, unfit);
  }

  private Map<String, String> properties(Edit edit, Set<String> unfit) {
    Map<String, String> properties = TableProperties.with(edit.properties(), settings);
    properties.remove(UNFIT);
    if (!unfit.isEmpty()) {
      properties.put(UNFIT, String.join(",", unfit));
    }
    return properties;
  }

  private Set<String> knownUnfit(TableSnapshot snapshot) {
    return Stream.of(snapshot.properties().getOrDefault(UNFIT, "").split(","))
        .filter(column -> settings.partitionBy().stream().anyMatch(column::equalsIgnoreCase))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** Adds to {@code unfit}. */
  private void findUnfit(List<Path> files, RowSchema schema, Set<String> unfit) throws IOException {
    for (int i = 0; i < files.size(); ) {
      RowSchema columns = choice(schema, unfit).columns();
      if (columns.size() == 0) {
        return;
      }
      // Without that column the table may have room for another, so all files are looked at again.
      i = unfit.addAll(Partitioner.unfitColumns(files.get(i), columns)) ? 0 : i + 1;
    }
  }

  /** Each is fetched only when it is asked for, since together they may not fit in the cache. */
  private List<Path> localFiles(@Nullable TableSnapshot snapshot, List<DataFile> files) {
    return new AbstractList<>() {
      @Override
      public Path get(int index) {
        return TableRows.localFile(table, requireNonNull(snapshot), files.get(index));
      }

      @Override
      public int size() {
        return files.size();
      }
    };
  }

  private void warnOfColumns(TableSnapshot snapshot) {
    if (snapshot.columnsKnown()) {
      choice(snapshot.schema(), knownUnfit(snapshot))
          .problems()
          .forEach(problem -> tellOnce(problem, problem));
      warnOfDescriptions(snapshot.schema());
    }
  }

  private void warnOfDescriptions(RowSchema schema) {
    for (String column : settings.descriptions().keySet()) {
      if (schema.indexOf(column) < 0) {
        tellOnce(
            "description of " + column,
            "%s has no column \"%s\" so far, which its descriptions name.%s"
                .formatted(table.name(), column, Nearest.hint(column, schema.names())));
      }
    }
  }

  private void warnOfSizes(PartitionSizes sizes) {
    if (sizes.areTooMany()) {
      tellOnce("too many", sizes.warning(table.name()));
    }
  }

  /** Spark takes today's partition columns from the log, also for versions that had none there. */
  private void warnOfOlderChanges(TableSnapshot before, TableSnapshot after) {
    List<String> gained = new ArrayList<>(after.partitionColumns());
    gained.removeAll(before.partitionColumns());
    gained.removeIf(
        name ->
            before.schema().indexOf(name) < 0
                || before
                    .schema()
                    .column(before.schema().indexOf(name))
                    .type()
                    .equals(ColumnType.VOID));
    if (!gained.isEmpty()
        && TableProperties.hasChangeDataFeed(before.properties())
        && TableProperties.hasChangeDataFeed(after.properties())) {
      warnings.accept(
          "%s is now partitioned by %s, which Spark shows as null in the change data feed of earlier versions. Read the feed from version %d on."
              .formatted(table.name(), String.join(", ", gained), after.version()));
    }
  }

  private void tellOnce(String subject, String message) {
    if (told.add(subject)) {
      warnings.accept(message);
    }
  }
}
