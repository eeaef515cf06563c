package dev.medallion.schemas.wire;

import dev.medallion.schemas.MedallionException;

/** A record that Medallion did not write, or whose bytes do not match its schema. */
public final class CorruptRecordException extends MedallionException {
  private static final long serialVersionUID = 1L;

  public CorruptRecordException(String message) {
    super(message);
  }
}
