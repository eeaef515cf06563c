package dev.medallion.runtime.host;

import dev.medallion.runtime.kafka.internal.OversizedRecord;
import dev.medallion.runtime.kafka.internal.RecordLimit;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.Causes;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.ValueText;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.CorruptRecordException;
import dev.medallion.schemas.wire.RowCodec;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Stops a table whose row has outgrown Kafka's limit, as a join or a rescue can make it. By then
 * the step has changed its state, so the row cannot be held. The whole transaction is given up
 * instead, and the next start tries it again.
 */
final class RecordSizes {
  /** An oversized record, and the input that led to it. */
  private static final class Traced extends MedallionException {
    private static final long serialVersionUID = 1L;

    Traced(String input, OversizedRecord cause) {
      super(input, cause);
    }
  }

  private final TableSetting setting;

  /** Also that of the table's changelogs and message topics, which are made the same way. */
  private final RecordLimit own;

  private final int fitsEveryTopic;

  RecordSizes(TableSetting setting) {
    this.setting = setting;
    this.own = setting.topics().limit(setting.topic());
    this.fitsEveryTopic =
        setting.topics().limits().values().stream()
            .mapToInt(RecordLimit::bytes)
            .reduce(own.bytes(), Math::min);
  }

  void checkSent(String topic, long size) {
    if (size > fitsEveryTopic) {
      setting.topics().limits().getOrDefault(topic, own).check(size);
    }
  }

  void checkStored(long size) {
    own.check(size);
  }

  /** Adds the record that was being processed. */
  RuntimeException trace(
      OversizedRecord fault, String topic, long offset, byte @Nullable [] input) {
    Optional<byte[]> row = setting.isMessageTopic(topic) ? fault.row() : Optional.ofNullable(input);
    return new Traced(
        row.flatMap(this::lineage).orElse("offset %s of topic %s".formatted(offset, topic)), fault);
  }

  /** The stop for an application's fault, if that is about a record's size. */
  Optional<TableStop> explain(Throwable fault) {
    String row =
        Causes.find(fault, Traced.class)
            .map(traced -> "what it makes of " + traced.getMessage())
            .orElse("one of its rows");
    return Causes.find(fault, OversizedRecord.class)
        .map(MedallionException::causeOf)
        .or(() -> refusal(fault))
        .map(
            cause ->
                new TableStop(
                    ("%s cannot go on: %s is too large: %s Or else change the table to leave out"
                            + " that row or its large values, and replay it. Nothing is lost.")
                        .formatted(setting.table(), row, cause)));
  }

  /** Kafka's own, as when an operator has lowered a limit since the start. */
  private Optional<String> refusal(Throwable fault) {
    return RecordLimit.isRefusal(fault)
        ? Optional.of(
            "Kafka refused it (%s). %s.".formatted(MedallionException.clauseOf(fault), own.fix()))
        : Optional.empty();
  }

  private Optional<String> lineage(byte[] record) {
    try {
      RowCodec codec = setting.schemas().codec(AvroInput.schemaId(record));
      int file = codec.schema().columns().indexOf(Lineage.SOURCE_FILE);
      int row = codec.schema().columns().indexOf(Lineage.SOURCE_ROW);
      if (file < 0 || row < 0) {
        return Optional.empty();
      }
      @Nullable Object[] values = codec.decode(record).values();
      return Optional.of(
          "row %s of %s".formatted(values[row], ValueText.printable(String.valueOf(values[file]))));
    } catch (CorruptRecordException notARow) {
      return Optional.empty();
    }
  }
}
