package dev.medallion.cli.run.internal.places;

import dev.medallion.lake.Lake;
import dev.medallion.lake.TableMove;
import dev.medallion.lake.internal.TablePlaces;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.meta.MetaTables;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings each table to the folder that the pipeline file now gives it, before the sink starts. It
 * may be killed at any point, and repeated.
 *
 * <p>A table with a new place is copied there, and the original stays as an <i>old copy</i>. Moving
 * it would let one trial with {@code --set lake=…} take the real tables away from their readers.
 */
public final class Relocation {
  private final Pipeline pipeline;
  private final Notices notices;
  private final Consumer<TablePlaces> store;
  private final PlaceChecks checks;
  private final Map<TableName, String> homes;
  private final Map<String, TableName> oldCopies;
  private TablePlaces stored;

  /**
   * @param pipeline with the former names that its file gives
   * @param pipelineId tells its tables from those of another environment, or of a state that is
   *     lost
   * @param store keeps the places for the next start
   */
  public Relocation(
      Pipeline pipeline,
      String pipelineId,
      TablePlaces stored,
      Consumer<TablePlaces> store,
      Notices notices) {
    this.pipeline = pipeline;
    this.notices = notices;
    this.store = store;
    this.stored = stored;
    this.checks = new PlaceChecks(pipeline, pipelineId);
    this.homes = new HashMap<>(stored.homes());
    this.oldCopies = new HashMap<>(stored.oldCopies());
  }

  /** Removes dropped tables from each place that can be reached. The others become old copies. */
  public void drop(Collection<String> tables) {
    if (tables.isEmpty()) {
      return;
    }
    for (String table : tables) {
      recorded(table).ifPresent(name -> oldCopies.put(homes.remove(name), name));
      oldCopies
          .entrySet()
          .removeIf(
              copy ->
                  copy.getValue().toString().equalsIgnoreCase(table)
                      && checks.remove(copy.getValue(), copy.getKey()));
    }
    saveAndNote();
  }

  /** Gives the old copies that are left. */
  public Map<String, TableName> run() {
    Stream.concat(
            pipeline.tablesAndTests().stream().map(TableDefinition::name), MetaTables.inTheLake())
        .forEach(this::settle);
    oldCopies.entrySet().removeIf(copy -> checks.isGone(copy.getValue(), copy.getKey()));
    saveAndNote();
    return stored.oldCopies();
  }

  private void settle(TableName table) {
    TableName former = pipeline.formerName(table);
    TableName known = recorded(former.toString()).or(() -> recorded(table.toString())).orElse(null);
    String to = pipeline.location(table);
    String from = known == null ? null : homes.get(known);
    if (from == null || !PlaceChecks.isSame(from, to)) {
      claim(table, known, to);
      arrive(table, from, to);
    }
    if (known != null && !known.equals(table)) {
      homes.remove(known);
      oldCopies.replaceAll((copy, owner) -> owner.equals(known) ? table : owner);
    }
    homes.put(table, to);
    oldCopies.keySet().removeIf(copy -> PlaceChecks.isSame(copy, to));
  }

  /** {@code recorded} is null for a new table, and for one that an earlier release wrote. */
  private void arrive(TableName table, @Nullable String recorded, String to) {
    TableName former = pipeline.formerName(table);
    String usual = pipeline.folder(former.layer()) + "/" + former.name();
    String from = recorded == null ? usual : recorded;
    if (!to.equals(pipeline.lake() + "/" + table.layer() + "/" + table.name())) {
      checks.requireNoOtherFiles(table, to);
    }
    if (PlaceChecks.isSame(from, to) || (recorded == null && belongsToAnotherTable(from))) {
      return;
    }
    if (from.equals(usual) && !former.toString().equalsIgnoreCase(table.toString())) {
      new TableMove(pipeline, former, table).run();
    } else if (recorded != null || checks.look(table, from) == PlaceChecks.Presence.THERE) {
      copy(table, from, to);
    }
  }

  private void copy(TableName table, String from, String to) {
    PlaceChecks.Presence original = checks.look(table, from);
    boolean copied =
        original == PlaceChecks.Presence.THERE
            && TableMove.copy(pipeline, table, from, () -> beginCopy(table, from, to));
    if (!copied) {
      checks.requireNoOtherTable(table, to);
    }
    if (original == PlaceChecks.Presence.UNREACHABLE) {
      notices.tell(
          Notices.Level.WARN,
          "%s was kept in %s, which cannot be read. It is rebuilt in %s from its topic, without its old versions."
              .formatted(pipeline.describe(table), from, to));
    }
    if (original != PlaceChecks.Presence.GONE) {
      oldCopies.put(from, table);
    }
  }

  /**
   * Records the new folder first, so that a copy which is killed and abandoned is not forgotten.
   */
  private void beginCopy(TableName table, String from, String to) {
    notices.tell(
        Notices.Level.INFO,
        "Copying %s from %s to %s.".formatted(pipeline.describe(table), from, to));
    oldCopies.put(to, table);
    save();
  }

  /** For example, a renamed table may keep lake/silver/a while a new table is named silver.a. */
  private boolean belongsToAnotherTable(String folder) {
    Stream<String> chosen =
        pipeline.tables().stream()
            .flatMap(table -> Stream.ofNullable(pipeline.lakeSettings(table.name()).location()));
    return Stream.of(chosen, homes.values().stream(), oldCopies.keySet().stream())
        .flatMap(places -> places)
        .anyMatch(place -> PlaceChecks.overlap(place, folder));
  }

  /**
   * Refuses a folder that overlaps a recorded one with files in it, unless that is the table's own
   * old copy. One that has been emptied is forgotten, or dropping its table would remove this one.
   */
  private void claim(TableName table, @Nullable TableName known, String to) {
    Map<String, TableName> claims = new HashMap<>(oldCopies);
    stored.homes().forEach((other, home) -> claims.put(home, other));
    claims.forEach(
        (place, other) -> {
          boolean isOwn = other.equals(table) || other.equals(known);
          if (!PlaceChecks.overlap(place, to) || (isOwn && PlaceChecks.isSame(place, to))) {
            return;
          }
          if (!checks.isGone(other, place)) {
            throw new PipelineException(
                "%s cannot be kept in %s, since %s still holds files of %s. Choose another folder. Or move that table first, and remove its old copy: medallion drop %s --old-copies --yes"
                    .formatted(table, to, place, other, pipeline.file().getFileName()));
          }
          homes.remove(other, place);
          oldCopies.remove(place);
        });
  }

  /** The name, in any letter case, under which a table has a home. */
  private Optional<TableName> recorded(String table) {
    return homes.keySet().stream()
        .filter(name -> name.toString().equalsIgnoreCase(table))
        .findFirst();
  }

  private void save() {
    TablePlaces now = new TablePlaces(pipeline, homes, oldCopies);
    if (!now.equals(stored)) {
      store.accept(now);
      stored = now;
    }
  }

  private void saveAndNote() {
    save();
    stored.note(pipeline, Lake.open(pipeline).statusFiles(pipeline.name()));
  }
}
