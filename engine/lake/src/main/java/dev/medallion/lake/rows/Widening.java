package dev.medallion.lake.rows;

import static dev.medallion.schemas.internal.Widening.AS_TEXT;
import static dev.medallion.schemas.internal.Widening.unite;

import dev.medallion.schemas.RowSchema;

/**
 * How a table's schema takes in another: columns are only ever added, and types only widen.
 *
 * @deprecated {@link Draft#widen} widens a table, by the rule that every layer shares.
 */
@Deprecated
public final class Widening {
  private Widening() {}

  /** Types that cannot meet, which only a changed definition gives, become text. */
  public static RowSchema of(RowSchema table, RowSchema incoming) {
    return unite(table, incoming, AS_TEXT);
  }
}
