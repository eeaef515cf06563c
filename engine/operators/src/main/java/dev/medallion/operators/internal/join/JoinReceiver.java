package dev.medallion.operators.internal.join;

import dev.medallion.operators.internal.core.Exchange;
import dev.medallion.operators.internal.core.Operator;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.core.Receiver;
import dev.medallion.operators.internal.row.InputIds;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.row.RowIds;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.MultimapState;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.Change;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * One join, for the keys that this task owns. Each left row is an entry of its own under its key,
 * so that a change of the right row can stream through millions of them.
 */
final class JoinReceiver implements Receiver {
  private final int position;
  private final InputIds inputIds;
  private final RowIds ids;
  private final MultimapState left;
  private final RightRows right;
  private final Operator next;

  JoinReceiver(int position, OperatorContext context, Operator next) {
    this.position = position;
    this.next = next;
    inputIds = context.inputIds();
    ids = context.ids();
    left = new MultimapState(context.store(KeyPrefix.LEFT_ROWS));
    right = new RightRows(context, position);
  }

  @Override
  public void receive(byte[] message) {
    AvroInput in = Bytes.read(message);
    switch (Exchange.readKind(in)) {
      case LEFT_ROW -> receiveLeft(in);
      case RIGHT_ROW -> receiveRight(MatchKey.read(in.readBytes(), in), in.readBytes());
      default -> throw Exchange.foreign();
    }
  }

  @Override
  public void close() {
    right.close();
  }

  private void receiveLeft(AvroInput in) {
    Change change = in.readBoolean() ? Change.INSERT : Change.DELETE;
    long arrival = in.readLong();
    byte[] id = in.readBytes();
    byte[] bucket = in.readBytes();
    if (bucket.length == 0) {
      next.accept(LeftRows.read(in, inputIds, change, arrival, id));
      return;
    }
    byte[] content = Bytes.from(in.array(), in.position());
    if (change.adds()) {
      left.add(Bytes.join(bucket, id), content);
    } else {
      content = Objects.requireNonNullElse(left.take(Bytes.join(bucket, id)), content);
    }
    in.reset(content, 0);
    List<RightRows.Partner> partners = partners(MatchKey.read(bucket, in), right.in(bucket));
    pass(LeftRows.read(in, inputIds, change, arrival, id), partners);
  }

  /**
   * Applies a change of a right row, and joins its left rows again. They keep their own scan
   * numbers, so a watermark downstream does not take them for late.
   */
  private void receiveRight(MatchKey key, byte[] record) {
    AvroInput in = new AvroInput();
    long arrival = in.begin(record).arrival();
    List<RightRows.Partner> before = right.in(key.bucket);
    List<RightRows.Partner> after = right.apply(key, record);
    if (sameVersions(before, after)) {
      return;
    }
    left.forEach(
        key.bucket,
        (id, content) -> {
          in.reset(content, 0);
          MatchKey own = MatchKey.read(key.bucket, in);
          if (own.meets(key)) {
            RowChange row = LeftRows.read(in, inputIds, Change.INSERT, arrival, id);
            pass(row.as(Change.DELETE), partners(own, before));
            pass(row, partners(own, after));
          }
        });
  }

  private void pass(RowChange row, List<RightRows.Partner> partners) {
    if (partners.isEmpty()) {
      next.accept(row.with(position, null));
    }
    for (RightRows.Partner partner : partners) {
      RowChange joined = row.with(position, partner.pruned());
      joined.setId(RowIds.with(ids.of(row), partner.version()));
      next.accept(joined);
    }
  }

  private static List<RightRows.Partner> partners(MatchKey key, List<RightRows.Partner> bucket) {
    return bucket.isEmpty() || (bucket.size() == 1 && bucket.get(0).key().meets(key))
        ? bucket
        : bucket.stream().filter(row -> row.key().meets(key)).toList();
  }

  private static boolean sameVersions(List<RightRows.Partner> one, List<RightRows.Partner> other) {
    return one.size() == other.size()
        && IntStream.range(0, one.size())
            .allMatch(i -> one.get(i).version() == other.get(i).version());
  }
}
