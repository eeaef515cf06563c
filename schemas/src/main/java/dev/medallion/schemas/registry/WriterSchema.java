package dev.medallion.schemas.registry;

import java.util.List;

/**
 * A schema that any producer has registered, with all that is needed to parse it.
 *
 * @param type AVRO, JSON or PROTOBUF
 * @param references the schemas that it uses at any depth, each once and after those that it uses
 */
public record WriterSchema(String type, String text, List<String> references) {
  public static final String AVRO = "AVRO";
  public static final String JSON = "JSON";

  public WriterSchema {
    references = List.copyOf(references);
  }
}
