package dev.medallion.runtime.kafka.internal;

import dev.medallion.schemas.MedallionException;

/** A record was not sent, because it is past its {@link RecordLimit}. */
public final class OversizedRecord extends MedallionException {
  private static final long serialVersionUID = 1L;

  OversizedRecord(long size, RecordLimit limit) {
    super("it takes %s bytes, more than %s. %s.".formatted(size, limit.inWords(), limit.fix()));
  }
}
