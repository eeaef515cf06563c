package dev.medallion.embedded;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.runtime.kafka.TopicRegistry;
import dev.medallion.schemas.registry.MemoryRegistry;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.apache.avro.Schema;

/** The part of Confluent's REST API that producers and consumers use, for Avro. */
final class RegistryApi {
  /** An answer that is not 200. The first three digits of Confluent's code are the status. */
  static final class Refused extends RuntimeException {
    private static final long serialVersionUID = 1L;
    final int code;

    Refused(int code, String message) {
      super(message);
      this.code = code;
    }
  }

  private static final ObjectMapper JSON = new ObjectMapper();

  private final TopicRegistry registry;

  RegistryApi(TopicRegistry registry) {
    this.registry = registry;
  }

  /**
   * Answers a request. Every second part of a path is a name or a number, which the routes below
   * show as a star: subjects/orders/versions/3 has stars for "orders" and "3".
   */
  String answer(String method, List<String> path, JsonNode body) {
    boolean compatibilityCheck = !path.isEmpty() && path.get(0).equals("compatibility");
    boolean byId = path.size() > 2 && path.get(0).equals("schemas");
    List<String> parts = compatibilityCheck || byId ? path.subList(1, path.size()) : path;
    StringJoiner route = new StringJoiner("/", method + (compatibilityCheck ? " check " : " "), "");
    for (int i = 0; i < parts.size(); i++) {
      route.add(i % 2 == 0 || parts.get(0).equals("schemas") ? parts.get(i) : "*");
    }
    String name = parts.size() > 1 ? parts.get(1) : "";
    return switch (route.toString()) {
      case "GET " -> "{}";
      case "GET schemas/types" -> "[\"AVRO\"]";
      case "GET ids/*" ->
          JSON.createObjectNode().put("schema", schema(number(name, 40403))).toString();
      case "GET ids/*/schema" -> schema(number(name, 40403));
      case "GET ids/*/versions" -> usesOf(number(name, 40403)).toString();
      case "GET subjects" -> JSON.valueToTree(registry.current().subjects()).toString();
      case "GET subjects/*/versions" -> versionNumbers(name);
      case "GET subjects/*/versions/*" -> version(name, parts.get(3)).toString();
      case "GET subjects/*/versions/*/schema" ->
          version(name, parts.get(3)).path("schema").asText();
      case "POST subjects/*/versions" -> register(name, body);
      case "POST subjects/*" -> lookUp(name, body);
      case "DELETE subjects/*" -> delete(name);
      case "POST check subjects/*/versions" -> verdict(isCompatible(name, parse(body)));
      case "POST check subjects/*/versions/*" -> {
        Schema old = parse(version(name, parts.get(3)));
        yield verdict(compatibility(name).allows(parse(body), List.of(old)));
      }
      case "GET config" -> level(Compatibility.NONE.name());
      case "GET config/*" ->
          level(
              registry
                  .compatibility(name)
                  .orElseThrow(
                      () ->
                          new Refused(40408, "The subject has no compatibility level of its own")));
      case "PUT config/*" -> configure(name, body.path("compatibility").asText());
      default -> throw new Refused(404, "There is no such resource");
    };
  }

  private String schema(int id) {
    return registry.byId(id).orElseThrow(() -> new Refused(40403, "Schema not found"));
  }

  private List<Integer> ids(String subject) {
    List<Integer> ids = registry.current().versions(subject);
    if (ids.isEmpty()) {
      throw new Refused(40401, "Subject not found");
    }
    return ids;
  }

  private String versionNumbers(String subject) {
    return JSON.valueToTree(IntStream.rangeClosed(1, ids(subject).size()).toArray()).toString();
  }

  private ObjectNode version(String subject, String which) {
    List<Integer> ids = ids(subject);
    int version = which.equals("latest") || which.equals("-1") ? ids.size() : number(which, 42202);
    if (version < 1 || version > ids.size()) {
      throw new Refused(40402, "Version not found");
    }
    int id = ids.get(version - 1);
    return JSON.createObjectNode()
        .put("subject", subject)
        .put("version", version)
        .put("id", id)
        .put("schema", schema(id));
  }

  private ArrayNode usesOf(int id) {
    MemoryRegistry known = registry.current();
    ArrayNode uses = JSON.createArrayNode();
    for (String subject : known.subjects()) {
      int index = known.versions(subject).indexOf(id);
      if (index >= 0) {
        uses.addObject().put("subject", subject).put("version", index + 1);
      }
    }
    return uses;
  }

  private String register(String subject, JsonNode body) {
    Schema schema = parse(body);
    Optional<Integer> known = find(subject, schema);
    if (known.isEmpty() && !isCompatible(subject, schema)) {
      throw new Refused(409, "The schema is incompatible with an earlier one of this subject");
    }
    int id = known.orElseGet(() -> registry.register(subject, body.path("schema").asText()));
    return JSON.createObjectNode().put("id", id).toString();
  }

  private String lookUp(String subject, JsonNode body) {
    List<Integer> ids = ids(subject);
    int id = find(subject, parse(body)).orElseThrow(() -> new Refused(40403, "Schema not found"));
    return version(subject, Integer.toString(ids.indexOf(id) + 1)).toString();
  }

  /** Compares parsed schemas, since clients format the same schema with different white space. */
  private Optional<Integer> find(String subject, Schema schema) {
    return registry.current().versions(subject).stream()
        .filter(id -> new Schema.Parser().parse(schema(id)).equals(schema))
        .findFirst();
  }

  private String delete(String subject) {
    String versions = versionNumbers(subject);
    registry.delete(subject);
    return versions;
  }

  private boolean isCompatible(String subject, Schema schema) {
    List<Schema> versions =
        registry.current().versions(subject).stream()
            .map(id -> new Schema.Parser().parse(schema(id)))
            .toList();
    return compatibility(subject).allows(schema, versions);
  }

  private Compatibility compatibility(String subject) {
    return registry.compatibility(subject).map(Compatibility::valueOf).orElse(Compatibility.NONE);
  }

  private static String verdict(boolean compatible) {
    return JSON.createObjectNode().put("is_compatible", compatible).toString();
  }

  private String configure(String subject, String level) {
    if (Arrays.stream(Compatibility.values()).noneMatch(known -> known.name().equals(level))) {
      throw new Refused(42203, "There is no such compatibility level");
    }
    registry.requireCompatibility(subject, level);
    return JSON.createObjectNode().put("compatibility", level).toString();
  }

  private static String level(String level) {
    return JSON.createObjectNode().put("compatibilityLevel", level).toString();
  }

  private static Schema parse(JsonNode body) {
    if (!body.path("schemaType").asText("AVRO").equals("AVRO")) {
      throw new Refused(42201, "This registry holds Avro schemas only");
    }
    try {
      return new Schema.Parser().parse(body.path("schema").asText());
    } catch (RuntimeException e) {
      throw new Refused(42201, "Invalid schema: " + e.getMessage());
    }
  }

  private static int number(String text, int code) {
    if (!text.matches("\\d{1,9}")) {
      throw new Refused(code, "That is no valid number");
    }
    return Integer.parseInt(text);
  }
}
