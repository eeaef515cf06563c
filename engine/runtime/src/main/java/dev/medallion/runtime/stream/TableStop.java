package dev.medallion.runtime.stream;

import dev.medallion.schemas.MedallionException;

/** The table must not go past this record. The message says why, and what to do. */
public final class TableStop extends MedallionException {
  private static final long serialVersionUID = 1L;

  public TableStop(String message) {
    super(message);
  }
}
