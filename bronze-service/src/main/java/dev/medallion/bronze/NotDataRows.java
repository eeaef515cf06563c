package dev.medallion.bronze;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.pipeline.BronzeTable.NewColumns;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.internal.RawPlace;
import dev.medallion.schemas.text.RawLayout;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.RowCodec;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Puts the rows that the watcher has marked as not data in quarantine. Even a table that only
 * appends may have to take one out again: a footer is read anew when its file grows. Such a removal
 * has only the row's place, so each entry is kept in the state.
 */
final class NotDataRows {
  private static final byte PREFIX = 'n';

  private final BronzeColumns naming;
  private final StepContext context;
  private final BronzeAccount account;

  NotDataRows(RowSchema declared, StepContext context, BronzeAccount account) {
    this.naming = BronzeColumns.of(declared, NewColumns.ADD);
    this.context = context;
    this.account = account;
  }

  /** Deals with a raw record that is not data, but a row of this kind. */
  void take(byte[] record, String kind) {
    RowCodec marked = context.codecOf(record);
    RawPlace place = RawPlace.of(record, marked.schema());
    if (place.envelope().change().adds()) {
      add(place, values(record, marked), "The row is " + kind + ".");
    } else {
      remove(place);
    }
  }

  private void add(RawPlace place, String values, String detail) {
    AvroOutput out = new AvroOutput();
    List.of(values, place.file(), detail).forEach(out::writeString);
    context.state().put(key(place), out.toByteArray());
    account.setAside(
        Change.INSERT,
        new Quarantined(Quarantined.NOT_DATA, values, place.file(), place.row(), detail));
  }

  /** There is no entry if the row has been erased. */
  private void remove(RawPlace place) {
    byte[] stored = context.state().get(key(place));
    if (stored == null) {
      return;
    }
    context.state().delete(key(place));
    AvroInput in = new AvroInput();
    in.reset(stored, 0);
    account.setAside(
        Change.DELETE,
        new Quarantined(
            Quarantined.NOT_DATA, in.readString(), in.readString(), place.row(), in.readString()));
  }

  /** The row's values as the file had them, in a JSON object. */
  private String values(byte[] record, RowCodec codec) {
    List<String> names = naming.names(RawLayout.of(codec.schema()));
    @Nullable Object[] row = codec.decode(record).values();
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    for (int i = 0; i < names.size(); i++) {
      if (row[i] != null) {
        json.put(names.get(i), row[i].toString());
      }
    }
    return json.toString();
  }

  private static byte[] key(RawPlace place) {
    byte[] key = place.key();
    return ByteBuffer.allocate(1 + key.length).put(PREFIX).put(key).array();
  }
}
