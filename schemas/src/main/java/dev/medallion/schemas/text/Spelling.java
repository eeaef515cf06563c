package dev.medallion.schemas.text;

import org.jspecify.annotations.Nullable;

/** How one column of one file spells its numbers and dates. */
public record Spelling(Mark mark, Order order) {
  public static final Spelling UNKNOWN = new Spelling(Mark.UNKNOWN, Order.UNKNOWN);

  /** The decimal mark. While it is unknown, a number that could be read two ways is not read. */
  public enum Mark {
    POINT,
    COMMA,
    UNKNOWN
  }

  /** Day or month first. While it is unknown, a date that could be read two ways is not read. */
  public enum Order {
    DMY,
    MDY,
    UNKNOWN
  }

  /** The spelling that the options {@code decimal} and {@code date_order} ask for. */
  public static Spelling of(@Nullable Character decimal, @Nullable Enum<?> dateOrder) {
    return new Spelling(
        decimal == null ? Mark.UNKNOWN : decimal == ',' ? Mark.COMMA : Mark.POINT,
        dateOrder == null ? Order.UNKNOWN : Order.valueOf(dateOrder.name()));
  }

  /** Takes from the other whatever is unknown here. */
  public Spelling or(Spelling other) {
    return new Spelling(
        mark == Mark.UNKNOWN ? other.mark : mark, order == Order.UNKNOWN ? other.order : order);
  }
}
