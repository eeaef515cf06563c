package dev.medallion.runtime.kafka;

import dev.medallion.schemas.MedallionException;

/** A request to the cluster failed. Trying again later may work. */
public final class KafkaFailure extends MedallionException {
  private static final long serialVersionUID = 1L;

  KafkaFailure(String message, Throwable cause) {
    super(message, cause);
  }
}
