package dev.medallion.silver;

import dev.medallion.pipeline.expression.Expression;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.plan.SilverPlan;
import dev.medallion.pipeline.plan.SilverPlan.Field;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.Keys;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Works out the key, the rank and the content of the row in some slots. */
final class VersionMaker {
  private static final int TIE_BREAK_BYTES = 4;

  private final SilverPlan.Versioning plan;
  private final Slots row;
  private final Input input;
  private final int epoch;
  private final byte[] definition;
  private final Keys keys;
  private final Rank rank = new Rank();
  private final RowHasher content;
  private final UnaryOperator<Object> startOfDay;

  VersionMaker(Job job, SilverPlan.Versioning plan, Slots row, Input input, int epoch) {
    this.plan = plan;
    this.row = row;
    this.input = input;
    this.epoch = epoch;
    String names = plan.key().stream().map(Field::name).collect(Collectors.joining(","));
    definition = Arrays.copyOf(Fingerprint.ofName(names).toBytes(), Version.DEFINITION_BYTES);
    keys = new Keys(job.zone());
    content = new RowHasher(row, plan.content(), job.zone());
    startOfDay = ExpressionCompiler.cast(ColumnType.DATE, ColumnType.TIMESTAMP, job.zone());
  }

  /** The first key column that is null, if one is. */
  @Nullable String nullKeyColumn() {
    for (Field field : plan.key()) {
      if (row.values[field.slot()] == null) {
        return field.name();
      }
    }
    return null;
  }

  Version make(Envelope envelope, byte[] record, byte[] ticket) {
    keys.reset();
    for (Field field : plan.key()) {
      keys.add(field.type(), row.values[field.slot()]);
    }
    Expression deleteWhen = plan.deletes();
    boolean deletes = deleteWhen != null && deleteWhen.isTrue(row.values);
    return new Version(
        Bytes.join(definition, keys.toByteArray()),
        rank(envelope, ticket),
        deletes,
        deletes || plan.content().isEmpty() ? Bytes.NONE : content.hash().toBytes(),
        record);
  }

  /**
   * Rows of different sources can have the same scan and arrival. Then the later entry of {@code
   * from} is the later version, and within one entry the row's own bytes decide.
   */
  private byte[] rank(Envelope envelope, byte[] ticket) {
    rank.begin(epoch);
    Field order = plan.order();
    if (order != null) {
      Object value = row.values[order.slot()];
      boolean isDate = value != null && order.type().equals(ColumnType.DATE);
      rank.value(order.type(), isDate ? startOfDay.apply(value) : value);
    }
    rank.count(envelope.scan()).count(envelope.arrival()).count(input.index());
    return rank.end(
        ticket.length > 0
            ? ticket
            : Arrays.copyOf(Fingerprint.of(row.record()).toBytes(), TIE_BREAK_BYTES));
  }
}
