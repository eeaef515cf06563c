package dev.medallion.schemas.registry;

import java.util.List;
import java.util.Optional;

/** Schema texts by id and by subject, as in Confluent's registry. Safe for many threads. */
public interface SchemaRegistry {
  /** The schema's id: the same for the same text, under any subject. */
  int register(String subject, String schema);

  Optional<String> byId(int id);

  /** The newest version under a subject. */
  Optional<String> latest(String subject);

  /** A schema of any producer, with those that it refers to. */
  default Optional<WriterSchema> writerSchema(SchemaId id) {
    return id instanceof SchemaId.Serial serial
        ? byId(serial.value()).map(text -> new WriterSchema(WriterSchema.AVRO, text, List.of()))
        : Optional.empty();
  }

  /** Whether a schema has been registered under a subject. By default, whether any has. */
  default boolean isVersionOf(String subject, String schema) {
    return latest(subject).isPresent();
  }

  /** Forgets a subject's versions. Their ids stay valid. */
  void delete(String subject);
}
