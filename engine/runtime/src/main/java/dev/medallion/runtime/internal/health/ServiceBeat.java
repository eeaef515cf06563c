package dev.medallion.runtime.internal.health;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The heartbeat of a separate service. Only the sink writes the lake, so this goes to its leading
 * copy on the progress topic, under the key {@code heartbeat:SERVICE}.
 *
 * @param id tells the copies of a service apart
 */
public record ServiceBeat(
    String service, String id, ProcessId process, boolean ended, FaultReport conditions) {
  public static final Duration INTERVAL = Duration.ofSeconds(4);
  public static final Duration EXPIRY = Duration.ofSeconds(15);

  private static final String KEY = "heartbeat:";
  private static final int VERSION = 1;
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Empty for any other record of the topic, and for the beat of a later release. */
  public static Optional<ServiceBeat> decode(byte @Nullable [] key, byte @Nullable [] value) {
    String name = key == null ? "" : new String(key, UTF_8);
    if (!name.startsWith(KEY) || value == null) {
      return Optional.empty();
    }
    try {
      return Optional.of(JSON.readTree(value))
          .filter(json -> json.path("version").asInt() == VERSION)
          .map(json -> of(name.substring(KEY.length()), json));
    } catch (IOException | IllegalArgumentException foreign) {
      return Optional.empty();
    }
  }

  public byte[] key() {
    return (KEY + service).getBytes(UTF_8);
  }

  public byte[] value() {
    ObjectNode json =
        JSON.createObjectNode()
            .put("version", VERSION)
            .put("id", id)
            .put("machine", process.machine())
            .put("pid", process.pid())
            .put("ended", ended);
    json.set("faults", TroubleJson.of(conditions.faults()));
    ArrayNode sound = json.putArray("sound");
    conditions.sound().forEach(key -> sound.add(TroubleJson.of(key)));
    return json.toString().getBytes(UTF_8);
  }

  private static ServiceBeat of(String service, JsonNode json) {
    return new ServiceBeat(
        service,
        json.path("id").asText(),
        new ProcessId(json.path("machine").asText(), json.path("pid").asLong()),
        json.path("ended").asBoolean(),
        new FaultReport(
            TroubleJson.read(json.path("faults")),
            json.path("sound")
                .valueStream()
                .map(TroubleJson::readKey)
                .collect(Collectors.toSet())));
  }
}
