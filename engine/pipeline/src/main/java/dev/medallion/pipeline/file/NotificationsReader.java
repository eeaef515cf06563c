package dev.medallion.pipeline.file;

import dev.medallion.pipeline.QueueSettings;
import dev.medallion.schemas.Column;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;

/** Reads a source's {@code notifications}. No error quotes the URL, which may hold a SAS token. */
final class NotificationsReader {
  private static final Duration USUAL_LIST_EVERY = Duration.ofHours(1);
  private static final String SQS =
      "the URL of an SQS queue, as in https://sqs.REGION.amazonaws.com/ACCOUNT/NAME.";
  private static final String STORAGE_QUEUE =
      "the URL of a storage queue, as in https://ACCOUNT.queue.core.windows.net/NAME.";

  private NotificationsReader() {}

  /** Empty for an empty URL, as <code>${QUEUE:-}</code> can make it. */
  static Optional<QueueSettings> read(Setting setting, String location) {
    Setting queue = setting;
    Duration listEvery = USUAL_LIST_EVERY;
    if (setting.isMapping()) {
      Section section = setting.section(SectionKeys.NOTIFICATIONS);
      queue = section.required("queue");
      listEvery =
          section.optional("list_every").map(Quantities::positiveDuration).orElse(listEvery);
    }
    if (queue.exactString().isBlank()) {
      return Optional.empty();
    }
    boolean inS3 = location.matches("(?s)s3a?://.*");
    if (!inS3 && !location.matches("(?s)(abfs|wasb)s?://.*")) {
      throw setting.error(
          "is for a \"path\" in S3 or Azure, and %s. Leave it out, or move it to the environment that has the bucket."
              .formatted(
                  location.matches("(?s)https?://.*")
                      ? "a web file is polled"
                      : "a folder is watched without it"));
    }
    return Optional.of(new QueueSettings(inS3 ? sqsUrl(queue) : storageQueueUrl(queue), listEvery));
  }

  private static URI sqsUrl(Setting queue) {
    URI url = url(queue, SQS);
    if (Column.fold(url.getHost())
        .matches(".*\\.(windows\\.net|usgovcloudapi\\.net|chinacloudapi\\.cn)")) {
      throw queue.error("is in Azure, but \"path\" is in S3. Give " + SQS);
    }
    if (url.getRawQuery() != null || !url.getRawPath().matches("(/[\\w.-]+){2,}")) {
      throw queue.error("must be " + SQS);
    }
    return url;
  }

  private static URI storageQueueUrl(Setting queue) {
    URI url = url(queue, STORAGE_QUEUE);
    String host = Column.fold(url.getHost());
    if (host.matches(".*\\.(amazonaws\\.com(\\.cn)?|api\\.aws)")) {
      throw queue.error("is in AWS, but \"path\" is in Azure. Give " + STORAGE_QUEUE);
    }
    // An emulator has the account's name before the queue's.
    if (host.matches("[^.]+\\.(blob|dfs|servicebus)\\..*")
        || !url.getRawPath().matches("(/[a-z0-9-]+){1,2}")) {
      throw queue.error("must be " + STORAGE_QUEUE);
    }
    return url;
  }

  private static URI url(Setting queue, String expected) {
    return Connections.webAddress(queue.exactString().strip().replaceFirst("/+$", ""))
        .filter(url -> url.getRawUserInfo() == null && url.getRawFragment() == null)
        .orElseThrow(() -> queue.error("must be " + expected));
  }
}
