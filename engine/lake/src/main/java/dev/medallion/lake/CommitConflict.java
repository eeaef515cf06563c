package dev.medallion.lake;

import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.MedallionException;

/** Another writer took the version. Nothing was changed. */
public final class CommitConflict extends MedallionException {
  private static final long serialVersionUID = 1L;

  CommitConflict(TableName table) {
    super("Another writer changed " + table + " at the same moment. Try again.");
  }
}
