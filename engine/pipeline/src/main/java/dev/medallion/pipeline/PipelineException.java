package dev.medallion.pipeline;

import dev.medallion.schemas.MedallionException;

/** Wrong usage or a wrong pipeline file: the user must change what they wrote. Exit status 2. */
public class PipelineException extends MedallionException {
  private static final long serialVersionUID = 1L;

  public PipelineException(String message) {
    super(message);
  }

  public PipelineException(Place place, String message) {
    super(place + ": " + message);
  }
}
