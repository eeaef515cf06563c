package dev.medallion.runtime.kafka.internal;

import dev.medallion.schemas.MedallionException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A record was not sent, because it is past its {@link RecordLimit}. */
public final class OversizedRecord extends MedallionException {
  private static final long serialVersionUID = 1L;

  private byte @Nullable [] row;

  OversizedRecord(long size, RecordLimit limit) {
    super("it takes %s bytes, more than %s. %s.".formatted(size, limit.inWords(), limit.fix()));
  }

  /** Notes the row that it was made of, for a step whose input has many rows in one record. */
  public OversizedRecord madeOf(byte[] record) {
    row = record;
    return this;
  }

  public Optional<byte[]> row() {
    return Optional.ofNullable(row);
  }
}
