package dev.medallion.runtime.kafka;

import static java.util.Objects.requireNonNull;

import dev.medallion.schemas.MedallionException;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.common.errors.RetriableException;

/** A request to the cluster failed. Trying again later may work. */
public final class KafkaFailure extends MedallionException {
  private static final long serialVersionUID = 1L;

  /** Whether the cluster did not answer, as opposed to refusing. */
  public boolean isUnanswered() {
    return getCause() instanceof TimeoutException
        || getCause() instanceof RetriableException
        // A container's name is unknown until it has started.
        || causeOf(requireNonNull(getCause())).startsWith("No resolvable bootstrap");
  }

  KafkaFailure(String message, Throwable cause) {
    super(message, cause);
  }
}
