package dev.medallion.stores;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.medallion.runtime.storage.internal.events.ObjectEvent;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the events in a queue's message, or gives null if it is in no known form. Only names are
 * taken from it, never an address to call.
 */
final class EventMessages {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern BLOB_SUBJECT =
      Pattern.compile("(?s)/blobServices/default/containers/([^/]+)/blobs/(.+)");
  private static final Pattern BLOB_URL = Pattern.compile("(?s)https?://[^/]+/([^/]+)/(.+)");

  /** These open an empty file. Another event follows when it has been written and closed. */
  private static final Set<String> OPENING_CALLS = Set.of("CreateFile", "SftpCreate");

  private EventMessages() {}

  /** As S3 or EventBridge sends them, with or without the envelope of SNS. */
  static @Nullable List<ObjectEvent> ofS3(String text) {
    JsonNode message = json(text);
    if (message.path("Type").asText().equals("Notification")) {
      message = json(message.path("Message").asText());
    }
    if (message.path("Event").asText().equals("s3:TestEvent")) {
      return List.of();
    }
    List<ObjectEvent> events = new ArrayList<>();
    for (JsonNode record : message.path("Records")) {
      String key = record.at("/s3/object/key").asText();
      if (!key.isEmpty()) {
        events.add(new ObjectEvent(record.at("/s3/bucket/name").asText(), decode(key), false));
      }
    }
    String key = message.at("/detail/object/key").asText();
    if (!key.isEmpty()) {
      events.addAll(either(message.at("/detail/bucket/name").asText(), key, decode(key), false));
    }
    return events.isEmpty() ? null : events;
  }

  /** One event or an array, in Event Grid's own schema or that of CloudEvents, in Base64 or not. */
  static @Nullable List<ObjectEvent> ofEventGrid(String text) {
    JsonNode message = json(fromBase64(text));
    List<ObjectEvent> events = new ArrayList<>();
    boolean known = false;
    for (JsonNode event : message.isArray() ? message : List.of(message)) {
      String type = event.path(event.has("eventType") ? "eventType" : "type").asText();
      if (type.startsWith("Microsoft.Storage.")) {
        known = true;
        if (!type.endsWith(".DirectoryCreated")
            && !OPENING_CALLS.contains(event.at("/data/api").asText())) {
          events.addAll(blobsOf(event, type.contains(".Directory")));
        }
      }
    }
    return known ? events.stream().distinct().toList() : null;
  }

  private static List<ObjectEvent> blobsOf(JsonNode event, boolean folder) {
    List<ObjectEvent> events = new ArrayList<>();
    for (Matcher blob :
        List.of(
            BLOB_SUBJECT.matcher(event.path("subject").asText()),
            BLOB_URL.matcher(event.at("/data/sourceUrl").asText()),
            BLOB_URL.matcher(event.at("/data/destinationUrl").asText()))) {
      if (blob.matches()) {
        String key = blob.group(2);
        events.addAll(either(blob.group(1), key, decode(key.replace("+", "%2B")), folder));
      }
    }
    return events;
  }

  /** For a sender that may or may not escape its keys. The wrong one costs a request. */
  private static List<ObjectEvent> either(
      String bucket, String asSent, String decoded, boolean folder) {
    return Stream.of(asSent, decoded)
        .distinct()
        .map(key -> new ObjectEvent(bucket, key, folder))
        .toList();
  }

  private static String decode(String key) {
    try {
      return URLDecoder.decode(key, UTF_8);
    } catch (IllegalArgumentException notEscaped) {
      return key;
    }
  }

  private static String fromBase64(String text) {
    try {
      return new String(Base64.getDecoder().decode(text.strip()), UTF_8);
    } catch (IllegalArgumentException plain) {
      return text;
    }
  }

  private static JsonNode json(String text) {
    try {
      return JSON.readTree(text);
    } catch (JsonProcessingException notJson) {
      return MissingNode.getInstance();
    }
  }
}
