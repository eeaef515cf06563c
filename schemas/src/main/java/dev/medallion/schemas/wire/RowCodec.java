package dev.medallion.schemas.wire;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import org.jspecify.annotations.Nullable;

/** Encodes and decodes the rows of one registered schema. For one thread. */
public final class RowCodec {
  private static final byte[] NOTHING = {};

  private final int schemaId;
  private final RowSchema schema;
  private final ColumnType[] types;
  private final AvroInput in = new AvroInput();
  private final AvroOutput out = new AvroOutput();

  public RowCodec(int schemaId, RowSchema schema) {
    this.schemaId = schemaId;
    this.schema = schema;
    this.types = schema.columns().stream().map(Column::type).toArray(ColumnType[]::new);
  }

  public int schemaId() {
    return schemaId;
  }

  public RowSchema schema() {
    return schema;
  }

  /** Values past the schema's width are left out. */
  public byte[] encode(Envelope envelope, @Nullable Object[] values) {
    out.begin(schemaId, envelope);
    for (int i = 0; i < types.length; i++) {
      out.writeColumn(types[i], values[i]);
    }
    return out.toByteArray();
  }

  public Row decode(byte[] record) {
    Envelope envelope = in.begin(record);
    @Nullable Object[] values = new Object[types.length];
    for (int i = 0; i < types.length; i++) {
      values[i] = in.readColumn(types[i]);
    }
    end();
    return new Row(envelope, values);
  }

  /** Puts column i in {@code into[slots[i]]}, and passes over those whose slot is negative. */
  public Envelope decode(byte[] record, int[] slots, @Nullable Object[] into) {
    Envelope envelope = in.begin(record);
    for (int i = 0; i < types.length; i++) {
      if (slots[i] < 0) {
        in.skipColumn(types[i]);
      } else {
        into[slots[i]] = in.readColumn(types[i]);
      }
    }
    end();
    return envelope;
  }

  /**
   * Drops the reference to the record, which may be large. A codec is cached for each schema, and
   * would keep it alive.
   */
  private void end() {
    in.end();
    in.reset(NOTHING, 0);
  }
}
