package dev.medallion.schemas.registry;

import java.util.UUID;

/** How a record names its writer's schema. */
public sealed interface SchemaId {
  /** A number that one registry has given out. */
  record Serial(int value) implements SchemaId {
    @Override
    public String toString() {
      return Integer.toString(value);
    }
  }

  /** The name that Confluent's registry also gives each schema, from version 8 on. */
  record Guid(UUID value) implements SchemaId {
    @Override
    public String toString() {
      return value.toString();
    }
  }
}
