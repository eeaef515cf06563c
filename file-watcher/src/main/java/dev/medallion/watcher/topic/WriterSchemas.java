package dev.medallion.watcher.topic;

import dev.medallion.runtime.internal.LruCache;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.registry.SchemaId;
import dev.medallion.schemas.registry.SchemaRegistry;
import dev.medallion.schemas.registry.WriterSchema;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;

/** The schemas of a topic's producers, fetched and parsed once. For one thread. */
final class WriterSchemas implements AutoCloseable {
  private static final long CEILING = 8 << 20;

  /** A parsed schema and its reader are a graph of small objects, much larger than the text. */
  private static final int BYTES_PER_CHARACTER = 20;

  /** How the records of one schema are read. */
  sealed interface Reading {
    record Avro(AvroRecords records) implements Reading {}

    record Json() implements Reading {}

    record Impossible(String reason) implements Reading {}
  }

  /** A reading, and the length of the texts that it was made from. */
  private record Cached(Reading reading, long characters) {}

  private final SchemaRegistry registry;
  private final LruCache<SchemaId, Cached> known =
      new LruCache<>(
          MemoryBudget.PROCESS.allow(CEILING),
          (id, cached) -> cached.characters() * BYTES_PER_CHARACTER);
  private boolean hasFailures;

  WriterSchemas(SchemaRegistry registry) {
    this.registry = registry;
  }

  Reading of(SchemaId id) {
    Cached cached = known.get(id);
    if (cached == null) {
      cached = fetch(id);
      hasFailures |= cached.reading() instanceof Reading.Impossible;
      known.put(id, cached);
    }
    return cached.reading();
  }

  /** A schema that the registry lacked may have been registered since. */
  void forgetFailures() {
    if (hasFailures) {
      close();
    }
  }

  @Override
  public void close() {
    known.clear();
    hasFailures = false;
  }

  private Cached fetch(SchemaId id) {
    WriterSchema schema = registry.writerSchema(id).orElse(null);
    if (schema == null) {
      String reason =
          "the registry has no schema %s. Is kafka.registry the producer's?".formatted(id);
      return new Cached(new Reading.Impossible(reason), reason.length());
    }
    long references = schema.references().stream().mapToLong(String::length).sum();
    return new Cached(readingOf(id, schema), schema.text().length() + references);
  }

  private static Reading readingOf(SchemaId id, WriterSchema schema) {
    return switch (schema.type()) {
      case WriterSchema.AVRO -> parse(id, schema);
      case WriterSchema.JSON -> new Reading.Json();
      default ->
          new Reading.Impossible("schema %s is %s, not Avro or JSON".formatted(id, schema.type()));
    };
  }

  private static Reading parse(SchemaId id, WriterSchema schema) {
    Schema.Parser parser = new Schema.Parser(NameValidator.NO_VALIDATION);
    parser.setValidateDefaults(false);
    try {
      // The parser remembers the named types of each.
      schema.references().forEach(parser::parse);
      return new Reading.Avro(new AvroRecords(parser.parse(schema.text())));
    } catch (AvroRuntimeException e) {
      return new Reading.Impossible("schema %s is not Avro: %s".formatted(id, e.getMessage()));
    }
  }
}
