package dev.medallion.watcher.ledger;

import dev.medallion.schemas.MedallionException;

/** A source cannot go on, and trying again would not help. */
public final class SourceStop extends MedallionException {
  private static final long serialVersionUID = 1L;

  public SourceStop(String message) {
    super(message);
  }

  SourceStop(String message, Throwable cause) {
    super(message, cause);
  }
}
