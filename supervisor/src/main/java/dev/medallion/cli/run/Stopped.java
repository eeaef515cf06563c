package dev.medallion.cli.run;

import dev.medallion.schemas.MedallionException;

/** The run was asked to stop before this part of it was done. */
public final class Stopped extends MedallionException {
  private static final long serialVersionUID = 1L;

  Stopped() {
    super("Stopped before all was loaded. The next run goes on from here.");
  }
}
