package dev.medallion.operators.internal.binding;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.operators.internal.output.SchemaErrors;
import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.pipeline.plan.internal.LogicalPlan;
import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.internal.Widening;
import dev.medallion.schemas.wire.Keys;
import java.util.HashMap;
import java.util.Map;

/**
 * Remembers the types of the columns by which operators have stored rows, and notices when one
 * widens so that old keys no longer compare with new ones.
 */
public final class StoredTypes {
  /** What the stored keys are used for. */
  public enum Use {
    /** {@link Keys} gives 7 and "7" the same bytes, so in gold a whole number may become text. */
    EQUALITY,
    ORDER
  }

  private final LogicalPlan plan;
  private final PrefixedStore types;
  private final Map<String, ColumnType> unstored = new HashMap<>();

  public StoredTypes(LogicalPlan plan, State state) {
    this.plan = plan;
    this.types = new PrefixedStore(state, KeyPrefix.COLUMN_TYPES);
  }

  /**
   * Throws one of {@link SchemaErrors} if the column's type has changed in that way.
   *
   * @param role what the column is to its operator, such as "dedup id". It is stored
   */
  public void check(String role, Column column, Use use) {
    byte[] stored = types.get(key(role));
    ColumnType old =
        stored == null
            ? ColumnType.VOID
            : ColumnType.parse(new String(stored, UTF_8)).orElseThrow();
    if (!keysStillCompare(old, column.type(), use)) {
      throw SchemaErrors.ofType(plan, new Column(column.name(), old), column.type());
    }
    ColumnType now = old.meet(column.type()).orElse(column.type());
    if (!now.equals(old)) {
      unstored.put(role, now);
    }
  }

  /** Records the types that were checked, once rows are to be stored by them. */
  public void store() {
    unstored.forEach((role, type) -> types.put(key(role), type.toString().getBytes(UTF_8)));
  }

  private boolean keysStillCompare(ColumnType old, ColumnType now, Use use) {
    if (!plan.layerRules().hasProvisionalTypes()) {
      return Widening.comparesAlike(old, now);
    }
    // In gold the old type may have been provisional, with no value stored under it, so two types
    // that cannot meet pass here. If there was a value, TableSchema refuses the change.
    boolean wasWhole = old.equals(ColumnType.INT) || old.equals(ColumnType.LONG);
    return Widening.of(old, now) != Widening.TO_TEXT || (wasWhole && use == Use.EQUALITY);
  }

  private static byte[] key(String role) {
    return Column.fold(role).getBytes(UTF_8);
  }
}
