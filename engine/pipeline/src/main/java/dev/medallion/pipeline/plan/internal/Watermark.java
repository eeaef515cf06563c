package dev.medallion.pipeline.plan.internal;

import dev.medallion.pipeline.Text;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.Lineage;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Marks a row as late when earlier scans had a time more than {@code delay} past its own. */
public record Watermark(PlanNode input, Text column, Duration delay) implements UnaryNode {

  /** {@code ingestedAt} is null where the rows no longer say when they were ingested. */
  public record Bound(TimeColumn time, @Nullable TimeColumn ingestedAt) {}

  @Override
  public RowType bind(PlanBinder binder) {
    RowType row = binder.bind(input);
    TimeColumn time = TimeColumn.of(row, column, "watermark", binder);
    // A row is late when its window has ended, so that column must be known here already.
    binder
        .plan()
        .find(Aggregate.class)
        .map(Aggregate::window)
        .ifPresent(
            window -> TimeColumn.of(row, window.column(), "a window with a watermark", binder));
    TimeColumn ingestedAt =
        row.find(Lineage.INGESTED_AT.name())
            .filter(field -> field.type().equals(ColumnType.TIMESTAMP))
            .map(field -> new TimeColumn(binder.read(field).slot(), UnaryOperator.identity()))
            .orElse(null);
    binder.attach(this, new Bound(time, ingestedAt));
    return row;
  }

  public Bound in(BoundPlan plan) {
    return plan.details(this, Bound.class);
  }

  @Override
  public String describe() {
    return "%s, %s behind".formatted(column, Descriptions.span(delay));
  }
}
