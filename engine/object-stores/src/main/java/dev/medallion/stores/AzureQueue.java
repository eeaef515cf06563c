package dev.medallion.stores;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.azure.core.credential.AzureSasCredential;
import com.azure.core.http.HttpHeaderName;
import com.azure.core.http.HttpMethod;
import com.azure.core.http.HttpPipeline;
import com.azure.core.http.HttpPipelineBuilder;
import com.azure.core.http.HttpRequest;
import com.azure.core.http.HttpResponse;
import com.azure.core.http.policy.AddDatePolicy;
import com.azure.core.http.policy.AzureSasCredentialPolicy;
import com.azure.core.http.policy.BearerTokenAuthenticationPolicy;
import com.azure.core.http.policy.HttpPipelinePolicy;
import com.azure.core.util.Context;
import com.azure.storage.common.StorageSharedKeyCredential;
import com.azure.storage.common.policy.StorageSharedKeyCredentialPolicy;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.QueueSettings;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.storage.internal.events.EventQueue;
import dev.medallion.schemas.Causes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Event Grid's events, from a storage queue. It needs only two calls, Get Messages and Delete
 * Message, which the blob SDK's own policies sign.
 */
final class AzureQueue implements EventQueue {
  private static final int MOST_PER_REQUEST = 32;

  /** A storage queue has no long poll. */
  private static final Duration PAUSE_WHEN_EMPTY = Duration.ofSeconds(1);

  private static final HttpHeaderName VERSION = HttpHeaderName.fromString("x-ms-version");
  private static final HttpHeaderName ERROR_CODE = HttpHeaderName.fromString("x-ms-error-code");

  private record Answer(int status, String code, byte[] body) {}

  private final String url;
  private final String credential;
  private final HttpPipeline http;

  /** A SAS token in the queue's URL comes before the account's credential. */
  AzureQueue(QueueSettings queue, AzureAccess access) {
    this.url = queue.describe();
    Optional<ConfigValue> own =
        ConfigValue.of(queue.queue().getRawQuery(), "the SAS token in \"notifications\"");
    own.ifPresent(AzureAccess::requireQuery);
    this.credential = own.map(ConfigValue::source).or(access::credential).orElse("storage.azure");
    this.http =
        new HttpPipelineBuilder()
            .httpClient(AzureContainer.httpClient())
            .policies(
                new AddDatePolicy(), own.map(AzureQueue::sas).orElseGet(() -> signing(access)))
            .build();
  }

  private HttpPipelinePolicy signing(AzureAccess access) {
    if (access.identity().isPresent()) {
      AzureIdentity.requireHttps(new ConfigValue(url, "\"notifications\""));
      return new BearerTokenAuthenticationPolicy(
          new AzureTokens(access.identity().get(), AzureContainer.httpClient()), AzureTokens.SCOPE);
    }
    if (access.key().isPresent()) {
      return new StorageSharedKeyCredentialPolicy(
          new StorageSharedKeyCredential(access.account(), access.key().get().value()));
    }
    return access
        .token()
        .map(AzureQueue::sas)
        .orElseThrow(
            () -> new PipelineException("A queue is never public. " + access.credentialAdvice()));
  }

  private static HttpPipelinePolicy sas(ConfigValue token) {
    return new AzureSasCredentialPolicy(
        new AzureSasCredential(token.value()), /* requireHttps= */ false);
  }

  @Override
  public List<Message> receive(Duration longest) throws IOException {
    Answer answer =
        send(
            HttpMethod.GET,
            "?numofmessages=%s&visibilitytimeout=%s"
                .formatted(MOST_PER_REQUEST, VISIBILITY_TIMEOUT.toSeconds()));
    if (answer.status() != 200) {
      throw refusal(answer);
    }
    List<Message> messages;
    try {
      messages = messagesIn(answer.body());
    } catch (XMLStreamException | NumberFormatException e) {
      throw new IOException(
          "The queue %s did not answer with messages. Check \"notifications\".".formatted(url));
    }
    if (messages.isEmpty()) {
      Waiting.pause(Collections.min(List.of(longest, PAUSE_WHEN_EMPTY)));
    }
    return messages;
  }

  @Override
  public void delete(List<Message> messages) throws IOException {
    for (Message message : messages) {
      Answer answer =
          send(
              HttpMethod.DELETE,
              "/%s?popreceipt=%s"
                  .formatted(
                      URLEncoder.encode(message.id(), UTF_8),
                      URLEncoder.encode(message.receipt(), UTF_8)));
      // These two say that the message or its receipt is out of date.
      if (answer.status() != 204 && answer.status() != 400 && answer.status() != 404) {
        throw refusal(answer);
      }
    }
  }

  @Override
  public void close() {
    // The JDK's client closes its connections once it is unreachable.
  }

  private Answer send(HttpMethod method, String rest) throws IOException {
    HttpRequest request =
        new HttpRequest(method, url + "/messages" + rest)
            .setHeader(VERSION, "2021-08-06")
            .setHeader(HttpHeaderName.CONTENT_LENGTH, "0");
    try (HttpResponse response = http.sendSync(request, Context.NONE)) {
      return new Answer(
          response.getStatusCode(),
          Objects.toString(response.getHeaderValue(ERROR_CODE), ""),
          response.getStatusCode() == 200 ? response.getBodyAsBinaryData().toBytes() : new byte[0]);
    } catch (RuntimeException e) {
      throw Causes.find(e, RequestFailure.class)
          .orElseGet(() -> RequestFailure.ofNoAnswer("The queue " + url, e, "\"notifications\""))
          .asIoException(url);
    }
  }

  private IOException refusal(Answer answer) {
    String check =
        switch (answer.status()) {
          case 401, 403 -> credential + ", and that it may process the queue's messages";
          case 404 -> "that it exists, and its URL in \"notifications\"";
          default -> "\"notifications\"";
        };
    return RequestFailure.ofAnswer("The queue " + url, answer.status(), answer.code(), check)
        .asIoException(url);
  }

  private static List<Message> messagesIn(byte[] body) throws XMLStreamException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    XMLStreamReader xml = factory.createXMLStreamReader(new ByteArrayInputStream(body));
    xml.nextTag();
    // Any web page would otherwise pass for an empty queue.
    xml.require(XMLStreamConstants.START_ELEMENT, null, "QueueMessagesList");
    List<Message> messages = new ArrayList<>();
    while (xml.nextTag() == XMLStreamConstants.START_ELEMENT) {
      Map<String, String> fields = new HashMap<>();
      while (xml.nextTag() == XMLStreamConstants.START_ELEMENT) {
        fields.put(xml.getLocalName(), xml.getElementText());
      }
      messages.add(
          new Message(
              fields.getOrDefault("MessageId", ""),
              fields.getOrDefault("PopReceipt", ""),
              Integer.parseInt(fields.getOrDefault("DequeueCount", "1")),
              EventMessages.ofEventGrid(fields.getOrDefault("MessageText", ""))));
    }
    return messages;
  }
}
