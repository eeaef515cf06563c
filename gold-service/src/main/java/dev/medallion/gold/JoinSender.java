package dev.medallion.gold;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.expression.Scope;
import dev.medallion.pipeline.plan.GoldPlan;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Row;
import dev.medallion.schemas.wire.RowCodec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends both sides of a join to the task that owns their key. */
final class JoinSender {
  private static final byte[] NO_BUCKET = {};

  private final Layout layout;
  private final StepContext context;
  private final Plans plans;
  private final MatchKey.Maker keys;
  private final List<String> stages;
  private final Map<List<Integer>, List<Scope.Slot>> keyColumns = new HashMap<>();
  private final AvroOutput out = new AvroOutput();

  JoinSender(Layout layout, StepContext context, Plans plans) {
    this.layout = layout;
    this.context = context;
    this.plans = plans;
    this.keys = new MatchKey.Maker(layout.zone());
    this.stages = IntStream.range(0, layout.inputs().size()).mapToObj(layout::joinStage).toList();
  }

  /** Rows that can match nothing are spread by their identity, so that no task gets them all. */
  void sendFact(int input, Fact fact, byte[] identity) {
    MatchKey key = keyOf(input, fact);
    Message.FACT.begin(out);
    out.writeBoolean(fact.adds());
    out.writeLong(fact.envelope.arrival());
    out.writeBytes(identity);
    out.writeBytes(key == null ? NO_BUCKET : key.bucket);
    if (key != null) {
      key.write(out);
    }
    fact.write(out, layout);
    context.send(stages.get(input), key == null ? identity : key.bucket, out.toByteArray());
  }

  void sendJoined(int input, byte[] record) {
    RowCodec codec = context.codecOf(record);
    Row row = codec.decode(record);
    // The other half follows under the same key. Waiting for it spares each fact a spell unmatched.
    if (row.envelope().change() == Change.UPDATE_PREIMAGE) {
      return;
    }
    List<Scope.Slot> columns =
        keyColumns.computeIfAbsent(
            List.of(input, codec.schemaId()), unused -> keyColumns(input, codec.schema()));
    MatchKey key = columns.isEmpty() ? null : keys.of(columns, row.values());
    if (key != null) {
      Message.JOINED.begin(out);
      out.writeBytes(key.bucket);
      key.write(out);
      out.writeBytes(record);
      context.send(stages.get(input), key.bucket, out.toByteArray());
    }
  }

  /** Throws a {@link PipelineException} when a joined table has lost a column of its key. */
  void checkKey(int input, RowSchema schema) {
    GoldTable.Join join = layout.table().joins().get(input - 1);
    for (GoldTable.Match pair : join.match()) {
      if (schema.indexOf(pair.there().value()) < 0) {
        throw new PipelineException(
            pair.there().place(),
            "match needs \"%s\", but %s does not keep that column."
                .formatted(pair.there(), join.table()));
      }
    }
  }

  private @Nullable MatchKey keyOf(int input, Fact fact) {
    try {
      RowReader reader = plans.reader(fact.records);
      return keys.of(reader.plan().match(input), reader.read(fact.records));
    } catch (EvaluationException e) {
      // The last stage meets the same failure, and quarantines the row.
      return null;
    }
  }

  /** Empty when the schema lacks one of them, which is then null in every row. */
  private List<Scope.Slot> keyColumns(int input, RowSchema schema) {
    Scope scope = Scope.of(schema);
    List<GoldTable.Match> pairs = GoldPlan.pairs(layout.table().joins().get(input - 1));
    List<Scope.Slot> found =
        pairs.stream()
            .flatMap(pair -> Stream.ofNullable(scope.resolve(null, pair.there().value())))
            .toList();
    return found.size() == pairs.size() ? found : List.of();
  }
}
