package dev.medallion.stores;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.medallion.runtime.storage.internal.events.ObjectEvent;
import java.util.Base64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventMessagesTest {
  private static final String RECORDS =
      """
      {"Records": [
        {"eventName": "ObjectCreated:Put",
         "s3": {"bucket": {"name": "b"}, "object": {"key": "in/day%3D1/a+b%2B%C3%A9.csv"}}},
        {"eventName": "ObjectRemoved:Delete",
         "s3": {"bucket": {"name": "b"}, "object": {"key": "in/100%.csv"}}}]}""";

  @Test
  void recordsOfS3AreDecodedWithOrWithoutTheEnvelopeOfSns() {
    String wrapped = "{\"Type\": \"Notification\", \"Message\": " + new TextNode(RECORDS) + "}";

    assertThat(EventMessages.ofS3(RECORDS))
        .containsExactly(object("in/day=1/a b+é.csv"), object("in/100%.csv"))
        .isEqualTo(EventMessages.ofS3(wrapped));
  }

  @Test
  void keyFromEventBridgeIsTriedAsSentAndDecoded() {
    String event =
        """
        {"source": "aws.s3", "detail-type": "Object Created",
         "detail": {"bucket": {"name": "b"}, "object": {"key": "in/a+b.csv"}}}""";

    assertThat(EventMessages.ofS3(event))
        .containsExactly(object("in/a+b.csv"), object("in/a b.csv"));
  }

  @Test
  void testEventIsKnownAndNamesNothing() {
    assertThat(EventMessages.ofS3("{\"Event\": \"s3:TestEvent\", \"Bucket\": \"b\"}")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "junk",
        "7",
        "null",
        "[[]]",
        "{\"Records\": 1}",
        "{\"Records\": [{\"s3\": {\"object\": []}}]}",
        "{\"Type\": \"SubscriptionConfirmation\", \"Message\": \"Visit the URL.\"}"
      })
  void anythingElseIsUnknown(String text) {
    assertThat(EventMessages.ofS3(text)).isNull();
    assertThat(EventMessages.ofEventGrid(text)).isNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"eventType", "type"})
  void eventGridsTwoSchemasAreReadAloneInAnArrayAndInBase64(String typeKey) {
    String event =
        grid("BlobCreated", "in/a+é.csv", "\"api\": \"FlushWithClose\"")
            .replace("eventType", typeKey);

    assertThat(EventMessages.ofEventGrid(event))
        .containsExactly(object("in/a+é.csv"))
        .isEqualTo(EventMessages.ofEventGrid("[" + event + "]"))
        .isEqualTo(
            EventMessages.ofEventGrid(Base64.getEncoder().encodeToString(event.getBytes(UTF_8))));
  }

  @Test
  void dataLakeFileIsNotLookedAtBeforeItIsClosed() {
    assertThat(EventMessages.ofEventGrid(grid("BlobCreated", "a.csv", "\"api\": \"CreateFile\"")))
        .isEmpty();
  }

  @Test
  void renameNamesBothEnds() {
    String urls =
        """
        "sourceUrl": "https://shop.dfs.core.windows.net/b/old",
        "destinationUrl": "https://shop.dfs.core.windows.net/b/new\"""";

    assertThat(EventMessages.ofEventGrid(grid("BlobRenamed", "new", urls)))
        .containsExactly(object("new"), object("old"));
    assertThat(EventMessages.ofEventGrid(grid("DirectoryRenamed", "new", urls)))
        .containsExactly(new ObjectEvent("b", "new", true), new ObjectEvent("b", "old", true));
  }

  private static String grid(String type, String key, String data) {
    return """
        {"eventType": "Microsoft.Storage.%s",
         "subject": "/blobServices/default/containers/b/blobs/%s", "data": {%s}}"""
        .formatted(type, key, data);
  }

  private static ObjectEvent object(String key) {
    return new ObjectEvent("b", key, false);
  }
}
