package dev.medallion.stores;

import static software.amazon.awssdk.services.sqs.model.MessageSystemAttributeName.APPROXIMATE_RECEIVE_COUNT;

import dev.medallion.pipeline.QueueSettings;
import dev.medallion.runtime.storage.internal.events.EventQueue;
import dev.medallion.schemas.Causes;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.DeleteMessageBatchRequestEntry;
import software.amazon.awssdk.services.sqs.model.QueueDoesNotExistException;
import software.amazon.awssdk.services.sqs.model.ReceiveMessageRequest;

/** S3's events, from SQS. */
final class SqsQueue implements EventQueue {
  private static final int MOST_PER_REQUEST = 10;
  private static final long LONGEST_WAIT_SECONDS = 20;
  private static final Pattern REGION_IN_HOST =
      Pattern.compile("(?:.*\\.)?sqs(?:-fips)?\\.([a-z]+(?:-[a-z]+)+-\\d+)\\..*");

  private final String url;
  private final S3Access access;
  private final SqsClient client;

  SqsQueue(QueueSettings queue, S3Access access) {
    this.url = queue.describe();
    this.access = access;
    // Unlike S3, SQS does not redirect a request that was signed for another region.
    Matcher host = REGION_IN_HOST.matcher(queue.queue().getHost());
    this.client =
        SqsClient.builder()
            .httpClientBuilder(S3Access.httpClient())
            .credentialsProvider(access.credentials())
            .region(host.matches() ? Region.of(host.group(1)) : access.signingRegion())
            .endpointOverride(URI.create(RequestFailure.server(url)))
            .overrideConfiguration(all -> all.retryStrategy(AwsRetryStrategy.doNotRetry()))
            .build();
  }

  @Override
  public List<Message> receive(Duration longest) throws IOException {
    ReceiveMessageRequest request =
        ReceiveMessageRequest.builder()
            .queueUrl(url)
            .maxNumberOfMessages(MOST_PER_REQUEST)
            .waitTimeSeconds((int) Math.min(longest.toSeconds(), LONGEST_WAIT_SECONDS))
            .visibilityTimeout((int) VISIBILITY_TIMEOUT.toSeconds())
            .messageSystemAttributeNames(APPROXIMATE_RECEIVE_COUNT)
            .build();
    try {
      return client.receiveMessage(request).messages().stream()
          .map(
              each ->
                  new Message(
                      each.messageId(),
                      each.receiptHandle(),
                      Integer.parseInt(
                          each.attributes().getOrDefault(APPROXIMATE_RECEIVE_COUNT, "1")),
                      EventMessages.ofS3(each.body())))
          .toList();
    } catch (RuntimeException e) {
      throw explain(e, "sqs:ReceiveMessage");
    }
  }

  @Override
  public void delete(List<Message> messages) throws IOException {
    for (int from = 0; from < messages.size(); from += MOST_PER_REQUEST) {
      List<DeleteMessageBatchRequestEntry> batch =
          IntStream.range(from, Math.min(messages.size(), from + MOST_PER_REQUEST))
              .mapToObj(
                  at ->
                      DeleteMessageBatchRequestEntry.builder()
                          .id(Integer.toString(at))
                          .receiptHandle(messages.get(at).receipt())
                          .build())
              .toList();
      try {
        // An entry that fails by itself comes again, and is deleted then.
        client.deleteMessageBatch(request -> request.queueUrl(url).entries(batch));
      } catch (RuntimeException e) {
        throw explain(e, "sqs:DeleteMessage");
      }
    }
  }

  @Override
  public void close() {
    client.close();
  }

  private IOException explain(RuntimeException failure, String right) {
    String server = "The queue " + url;
    return Causes.find(failure, RequestFailure.class)
        .or(
            () ->
                Causes.find(failure, AwsServiceException.class)
                    .map(
                        answer ->
                            RequestFailure.ofAnswer(
                                server,
                                answer.statusCode(),
                                S3Bucket.code(answer).replaceFirst(".*\\.", ""),
                                whatToCheck(answer, right))))
        .orElseGet(() -> RequestFailure.ofNoAnswer(server, failure, "\"notifications\""))
        .asIoException(url);
  }

  private String whatToCheck(AwsServiceException answer, String right) {
    if (answer instanceof QueueDoesNotExistException) {
      return "that it exists, and its URL in \"notifications\"";
    }
    if (S3Bucket.code(answer).matches("(?i).*kms.*")) {
      return "that kms:Decrypt is allowed on its key";
    }
    return answer.statusCode() == 403 || S3Bucket.code(answer).contains("AccessDenied")
        ? access.credentialSetting() + ", and that they allow " + right
        : "\"notifications\"";
  }
}
