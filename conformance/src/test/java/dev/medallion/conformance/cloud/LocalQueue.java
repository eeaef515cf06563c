package dev.medallion.conformance.cloud;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static software.amazon.awssdk.services.sqs.model.QueueAttributeName.APPROXIMATE_NUMBER_OF_MESSAGES;
import static software.amazon.awssdk.services.sqs.model.QueueAttributeName.APPROXIMATE_NUMBER_OF_MESSAGES_NOT_VISIBLE;

import com.azure.core.http.HttpHeaderName;
import com.azure.core.http.HttpMethod;
import com.azure.core.http.HttpPipeline;
import com.azure.core.http.HttpPipelineBuilder;
import com.azure.core.http.HttpRequest;
import com.azure.core.http.HttpResponse;
import com.azure.core.http.policy.AddDatePolicy;
import com.azure.core.util.Context;
import com.azure.storage.common.StorageSharedKeyCredential;
import com.azure.storage.common.policy.StorageSharedKeyCredentialPolicy;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.testing.Ports;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import org.elasticmq.NodeAddress;
import org.elasticmq.rest.sqs.SQSRestServer;
import org.elasticmq.rest.sqs.SQSRestServerBuilder;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.sqs.SqsClient;

/** A real queue server on loopback. Its buckets send no events, so the test sends them. */
interface LocalQueue extends AutoCloseable {
  String url();

  void create();

  void remove();

  void send(String text);

  /** Sends the event that the cloud would for a new object in {@link LocalCloud}'s bucket. */
  void announce(String key);

  /** With the messages that have been received but not deleted. */
  int size();

  @Override
  void close();

  default void awaitEmpty() {
    Waiting.until(
        "the queue to be empty",
        Duration.ofMinutes(2),
        () -> {
          Waiting.pause(Duration.ofMillis(200));
          return size() == 0;
        });
  }

  /** ElasticMQ, in this JVM. */
  final class Sqs implements LocalQueue {
    private final String endpoint;
    private final SQSRestServer server;
    private final SqsClient client;

    Sqs() throws IOException {
      int port = Ports.reserve();
      endpoint = LocalServer.url(port, null);
      server =
          SQSRestServerBuilder.withInterface("127.0.0.1")
              .withPort(port)
              .withServerAddress(new NodeAddress("http", "127.0.0.1", port, ""))
              .start();
      server.waitUntilStarted();
      client =
          SqsClient.builder()
              .endpointOverride(URI.create(endpoint))
              .region(Region.US_EAST_1)
              .credentialsProvider(
                  () -> AwsBasicCredentials.create(LocalCloud.ACCOUNT, LocalCloud.KEY))
              .build();
    }

    @Override
    public String url() {
      return endpoint + "/000000000000/landing";
    }

    @Override
    public void create() {
      client.createQueue(request -> request.queueName("landing"));
    }

    @Override
    public void remove() {
      client.deleteQueue(request -> request.queueUrl(url()));
    }

    @Override
    public void send(String text) {
      client.sendMessage(request -> request.queueUrl(url()).messageBody(text));
    }

    @Override
    public void announce(String key) {
      send(
          """
          {"Records": [{"eventName": "ObjectCreated:Put",
            "s3": {"bucket": {"name": "%s"}, "object": {"key": "%s"}}}]}"""
              .formatted(LocalCloud.BUCKET, URLEncoder.encode(key, UTF_8)));
    }

    @Override
    public int size() {
      return client
          .getQueueAttributes(
              request ->
                  request
                      .queueUrl(url())
                      .attributeNames(
                          APPROXIMATE_NUMBER_OF_MESSAGES,
                          APPROXIMATE_NUMBER_OF_MESSAGES_NOT_VISIBLE))
          .attributes()
          .values()
          .stream()
          .mapToInt(Integer::parseInt)
          .sum();
    }

    @Override
    public void close() {
      client.close();
      server.stopAndWait();
    }
  }

  /** Azurite's queue service. */
  final class Azure implements LocalQueue {
    private final String url;
    private final LocalServer server;
    private final HttpPipeline http;

    Azure(Path folder, @Nullable LocalTls tls) throws IOException {
      int port = Ports.reserve();
      url = LocalServer.url(port, tls) + "/" + LocalCloud.ACCOUNT + "/landing";
      http =
          new HttpPipelineBuilder()
              .httpClient(LocalServer.client(tls))
              .policies(
                  new AddDatePolicy(),
                  new StorageSharedKeyCredentialPolicy(
                      new StorageSharedKeyCredential(LocalCloud.ACCOUNT, LocalCloud.KEY)))
              .build();
      server = new LocalServer(LocalServer.azurite("queue", port, tls), port, folder);
    }

    @Override
    public String url() {
      return url;
    }

    @Override
    public void create() {
      request(HttpMethod.PUT, "", "");
    }

    @Override
    public void remove() {
      request(HttpMethod.DELETE, "", "");
    }

    @Override
    public void send(String text) {
      request(
          HttpMethod.POST,
          "/messages",
          "<QueueMessage><MessageText>%s</MessageText></QueueMessage>"
              .formatted(Base64.getEncoder().encodeToString(text.getBytes(UTF_8))));
    }

    @Override
    public void announce(String key) {
      send(
          """
          {"eventType": "Microsoft.Storage.BlobCreated", "data": {"api": "PutBlob"},
           "subject": "/blobServices/default/containers/%s/blobs/%s"}"""
              .formatted(LocalCloud.BUCKET, key));
    }

    @Override
    public int size() {
      return Integer.parseInt(
          request(HttpMethod.GET, "?comp=metadata", "")
              .getHeaderValue(HttpHeaderName.fromString("x-ms-approximate-messages-count")));
    }

    @Override
    public void close() {
      server.close();
    }

    private HttpResponse request(HttpMethod method, String rest, String body) {
      HttpRequest request =
          new HttpRequest(method, url + rest)
              .setHeader(HttpHeaderName.fromString("x-ms-version"), "2021-08-06")
              .setBody(body);
      try (HttpResponse response = http.sendSync(request, Context.NONE)) {
        assertThat(response.getStatusCode()).isBetween(200, 299);
        return response;
      }
    }
  }
}
