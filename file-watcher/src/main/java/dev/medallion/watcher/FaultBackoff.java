package dev.medallion.watcher;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.internal.Retry;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.schemas.MedallionException;
import dev.medallion.watcher.ledger.SourceStop;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Pauses between tries after a fault, and tells the user when it begins and when it ends. */
final class FaultBackoff {
  private static final Logger LOG = LoggerFactory.getLogger(FaultBackoff.class);

  private final Deployment deployment;
  private final String subject;
  private volatile @Nullable String current;
  private int faultsInARow;

  FaultBackoff(Deployment deployment, String subject) {
    this.deployment = deployment;
    this.subject = subject;
  }

  /** Whether trying again may help. Anything that is not written for the user is a bug. */
  static boolean mayPass(Exception failure) {
    return failure instanceof IOException
        || (failure instanceof MedallionException
            && !(failure instanceof SourceStop || failure instanceof PipelineException));
  }

  Optional<String> current() {
    return Optional.ofNullable(current);
  }

  /** Tells the user, unless they already know, and pauses. */
  void waitOut(Exception failure) {
    LOG.warn("{} will try again", subject, failure);
    boolean news = current == null;
    String message = deployment.pipeline().secrets().hide(subject + ": " + failure.getMessage());
    current = message;
    if (news) {
      deployment.notices().tell(Notices.Level.WARN, message + " Trying again until it works.");
    }
    Waiting.pause(Retry.backoff(faultsInARow++));
  }

  void over() {
    if (current != null) {
      current = null;
      faultsInARow = 0;
      deployment.notices().tell(Notices.Level.INFO, subject + " is loading again.");
    }
  }
}
