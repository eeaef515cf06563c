package dev.medallion.watcher.topic;

import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.ReadOptions.Format;
import dev.medallion.schemas.registry.SchemaRegistry;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Tells JSON from Avro, which starts with a zero byte, and decodes either. For one thread. */
final class RecordDecoder {
  /** The zero byte and the schema id. */
  static final int FRAME = 5;

  /**
   * What a record holds.
   *
   * @param avro the reader that made {@code bytes}; null when they are a JSON object
   */
  record Content(@Nullable AvroRecords avro, byte[] bytes) {}

  private final @Nullable Format format;
  private final Limits limits;
  private final SchemaRegistry registry;
  private final JsonRecords json;
  private final Map<Integer, AvroRecords> bySchemaId = new HashMap<>();

  RecordDecoder(@Nullable Format format, Limits limits, SchemaRegistry registry) {
    this.format = format;
    this.limits = limits;
    this.registry = registry;
    this.json = new JsonRecords(limits);
  }

  /** Empty for a record with no row in it. A registry that is away is no fault of the record. */
  Optional<Content> decode(byte[] record) throws BadRecord {
    if (record.length > limits.rowBytes()) {
      throw new BadRecord(
          "it is past the limit for one row, %d bytes".formatted(limits.rowBytes()));
    }
    boolean framed = record.length >= FRAME && record[0] == 0;
    if (framed && format != Format.JSON) {
      AvroRecords avro = avro(ByteBuffer.wrap(record).getInt(1));
      return Optional.of(new Content(avro, avro.columns(record)));
    }
    if (format == Format.AVRO) {
      throw new BadRecord("it does not start with a zero byte and a schema id, as Avro must");
    }
    // Confluent's JSON Schema serializer puts the same frame before plain JSON.
    return json.objectIn(framed ? Arrays.copyOfRange(record, FRAME, record.length) : record)
        .map(object -> new Content(null, object));
  }

  private AvroRecords avro(int id) throws BadRecord {
    AvroRecords avro = bySchemaId.get(id);
    if (avro == null) {
      String text =
          registry
              .byId(id)
              .orElseThrow(
                  () ->
                      new BadRecord(
                          "the registry has no schema %d. Is kafka.registry the producer's?"
                              .formatted(id)));
      try {
        Schema.Parser parser = new Schema.Parser(NameValidator.NO_VALIDATION);
        avro = new AvroRecords(parser.setValidateDefaults(false).parse(text));
      } catch (AvroRuntimeException e) {
        throw new BadRecord("schema %d is not Avro: %s".formatted(id, e.getMessage()));
      }
      bySchemaId.put(id, avro);
    }
    return avro;
  }
}
