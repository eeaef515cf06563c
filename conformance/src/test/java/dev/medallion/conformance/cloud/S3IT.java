package dev.medallion.conformance.cloud;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against S3Proxy, which checks signatures and conditions, and ElasticMQ. */
class S3IT extends ObjectStoreContract {
  S3IT() {
    super(LocalCloud.Kind.S3);
  }

  @Test
  void eventsStandInForListingsWhileTheQueueWorks(@TempDir Path folder) throws Exception {
    try (LocalQueue queue = new LocalQueue.Sqs()) {
      followNotifications(queue, folder);
    }
  }
}
