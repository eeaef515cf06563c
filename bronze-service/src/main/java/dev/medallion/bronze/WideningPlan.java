package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.internal.amendments.Amendments;
import dev.medallion.runtime.internal.amendments.WidenedTypes;
import dev.medallion.runtime.internal.amendments.Withdrawals;
import dev.medallion.runtime.internal.registry.TableSchemas;
import dev.medallion.runtime.stream.LatePlan;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.internal.RawPlace;
import dev.medallion.schemas.text.Utf8Text;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The plan of one generation of a table with {@code new_types: widen}. Its step stops before the
 * first row that needs a wider column, and the next generation has that type from its start.
 */
final class WideningPlan implements LatePlan, TypeChanges {
  private static final int NAMES_SHOWN = 10;

  private final BronzeTable table;
  private final ZoneId zone;
  private final String storedName;
  private final Withdrawals withdrawals;
  private final WidenedTypes stored;
  private final WiderColumns wider;

  /** It need not be stored: after a restart, the step stops before the same row again. */
  private volatile @Nullable String reason;

  WideningPlan(
      BronzeTable table,
      ZoneId zone,
      String storedName,
      Withdrawals withdrawals,
      WidenedTypes stored) {
    this.table = table;
    this.zone = zone;
    this.storedName = storedName;
    this.withdrawals = withdrawals;
    this.stored = stored;
    this.wider = WiderColumns.of(stored);
  }

  @Override
  public List<TablePlan.Stage> stages(TableSchemas schemas) {
    return new TypingPlan(table, zone, withdrawals, this)
        .stages(schemas.topics().partitionCount(table.name()));
  }

  @Override
  public BronzeColumns applyTo(BronzeColumns inferred) {
    return wider.applyTo(inferred);
  }

  @Override
  public void beforeRescue(List<Rescue> rescues, Supplier<RawPlace> place) {
    if (stored.last()) {
      return;
    }
    String columns =
        rescues.stream()
            .filter(rescue -> rescue.widened() != null)
            .map(
                rescue ->
                    "\"%s\" from %s to %s"
                        .formatted(
                            Utf8Text.excerpt(rescue.column()), rescue.type(), rescue.widerType()))
            .distinct()
            .limit(NAMES_SHOWN)
            .collect(Collectors.joining(", "));
    String why =
        "%s widens %s for %s. It and the tables below it are rebuilt, from the topics."
            .formatted(table.name(), columns, place.get());
    reason = why;
    throw new TableStop(why, Notices.Level.INFO);
  }

  @Override
  public Optional<String> rebuildReason(TableSchemas schemas) {
    return Optional.ofNullable(reason);
  }

  @Override
  public UnaryOperator<Amendments> forRebuild(TableSchemas schemas, Input raw) {
    try (WideningSearch search =
        new WideningSearch(table, zone, withdrawals, schemas::byId, wider)) {
      raw.forEach(search::accept);
      WidenedTypes next = search.result().toStore(stored.generation() + 1);
      return amendments -> amendments.withWidened(storedName, next);
    }
  }

  @Override
  public Optional<UnaryOperator<Amendments>> insteadOfRebuild() {
    WidenedTypes last = new WidenedTypes(stored.generation(), stored.types(), true);
    return Optional.of(amendments -> amendments.withWidened(storedName, last));
  }
}
