package dev.medallion.schemas.registry;

import java.util.Optional;

/** Schema texts by id and by subject, as in Confluent's registry. Safe for many threads. */
public interface SchemaRegistry {
  /** The schema's id: the same for the same text, under any subject. */
  int register(String subject, String schema);

  Optional<String> byId(int id);

  /** The newest version under a subject. */
  Optional<String> latest(String subject);

  /** Forgets a subject's versions. Their ids stay valid. */
  void delete(String subject);
}
