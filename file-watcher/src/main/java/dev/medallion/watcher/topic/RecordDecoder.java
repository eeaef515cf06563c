package dev.medallion.watcher.topic;

import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.ReadOptions.Format;
import dev.medallion.schemas.registry.SchemaId;
import dev.medallion.watcher.topic.WriterSchemas.Reading;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tells JSON from Avro, which names its schema, and decodes either. For one thread. */
final class RecordDecoder {
  /**
   * What a record holds.
   *
   * @param avro the reader that made {@code bytes}; null when they are a JSON object
   */
  record Content(@Nullable AvroRecords avro, byte[] bytes) {}

  private final @Nullable Format format;
  private final Limits limits;
  private final WriterSchemas schemas;
  private final JsonRecords json;

  RecordDecoder(@Nullable Format format, Limits limits, WriterSchemas schemas) {
    this.format = format;
    this.limits = limits;
    this.schemas = schemas;
    this.json = new JsonRecords(limits);
  }

  /**
   * Empty for a record with no row in it. An unreachable registry throws its own exception, not
   * {@link BadRecord}, so that the record is not quarantined for it.
   *
   * @param header the value of its last {@link Frame#HEADER}
   */
  Optional<Content> decode(byte[] record, byte @Nullable [] header) throws BadRecord {
    if (record.length > limits.rowBytes()) {
      throw new BadRecord(
          "it is past the limit for one row, %d bytes".formatted(limits.rowBytes()));
    }
    if (header == null || format == Format.JSON) {
      return byItself(record);
    }
    try {
      Frame frame =
          Frame.atStartOf(header)
              .orElseThrow(() -> new BadRecord("its " + Frame.HEADER + " is no id and no GUID"));
      return bySchema(frame.id(), record, 0);
    } catch (BadRecord underHeader) {
      // The header may be stale: a program that rewrites values often copies the headers of the
      // records that it read. So try the value alone.
      try {
        return Optional.of(byItself(record).orElseThrow(() -> underHeader));
      } catch (BadRecord alsoWithout) {
        throw underHeader;
      }
    }
  }

  private Optional<Content> byItself(byte[] record) throws BadRecord {
    Frame frame = Frame.atStartOf(record).orElse(null);
    if (frame != null) {
      return format == Format.JSON
          ? asJson(record, frame.length())
          : bySchema(frame.id(), record, frame.length());
    }
    if (format == Format.AVRO) {
      throw new BadRecord(
          "it does not start with a zero byte and a schema id, or have the header %s, as Avro must"
              .formatted(Frame.HEADER));
    }
    return asJson(record, 0);
  }

  private Optional<Content> bySchema(SchemaId id, byte[] record, int start) throws BadRecord {
    Reading reading = schemas.of(id);
    if (reading instanceof Reading.Avro avro) {
      return Optional.of(new Content(avro.records(), avro.records().columns(record, start)));
    }
    if (reading instanceof Reading.Impossible impossible) {
      throw new BadRecord(impossible.reason());
    }
    if (format == Format.AVRO) {
      throw new BadRecord("schema %s is JSON, not Avro".formatted(id));
    }
    return asJson(record, start);
  }

  private Optional<Content> asJson(byte[] record, int start) throws BadRecord {
    return json.objectIn(start == 0 ? record : Arrays.copyOfRange(record, start, record.length))
        .map(object -> new Content(null, object));
  }
}
