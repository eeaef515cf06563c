package dev.medallion.runtime.kafka;

import static java.util.Objects.requireNonNull;

import dev.medallion.schemas.MedallionException;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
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

  /** Whether the cluster will not have a topic's setting. Each kind of cluster says so its way. */
  boolean isRefusedSetting() {
    Throwable cause = getCause();
    // Kafka's errors for missing rights and wrong passwords extend the one for a wrong setting.
    return cause instanceof PolicyViolationException
        || cause instanceof InvalidRequestException
        || cause instanceof InvalidReplicationFactorException
        || requireNonNull(cause).getClass() == InvalidConfigurationException.class;
  }

  /** The cluster's own words, without a full stop. */
  String reason() {
    return clauseOf(requireNonNull(getCause()));
  }

  KafkaFailure(String message, Throwable cause) {
    super(message, cause);
  }
}
