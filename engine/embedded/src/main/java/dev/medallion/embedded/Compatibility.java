package dev.medallion.embedded;

import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;

/** Confluent's compatibility levels. */
enum Compatibility {
  NONE,
  BACKWARD,
  BACKWARD_TRANSITIVE,
  FORWARD,
  FORWARD_TRANSITIVE,
  FULL,
  FULL_TRANSITIVE;

  /** Whether a schema may follow these versions, which are oldest first. */
  boolean allows(Schema next, List<Schema> versions) {
    boolean transitive = name().endsWith("_TRANSITIVE");
    boolean backward = this != NONE && !name().startsWith("FORWARD");
    boolean forward = this != NONE && !name().startsWith("BACKWARD");
    return versions.stream()
        .skip(transitive ? 0 : Math.max(0, versions.size() - 1))
        .allMatch(old -> (!backward || reads(next, old)) && (!forward || reads(old, next)));
  }

  private static boolean reads(Schema reader, Schema writer) {
    return SchemaCompatibility.checkReaderWriterCompatibility(reader, writer).getType()
        == SchemaCompatibility.SchemaCompatibilityType.COMPATIBLE;
  }
}
