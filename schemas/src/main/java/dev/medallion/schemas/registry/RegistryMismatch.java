package dev.medallion.schemas.registry;

import dev.medallion.schemas.MedallionException;

/** The registry is not the one that gave a pipeline's records their schema ids. */
public final class RegistryMismatch extends MedallionException {
  private static final long serialVersionUID = 1L;

  /** {@code evidence} is a clause about the registry, such as "it has no schema 7". */
  public RegistryMismatch(String pipeline, String evidence) {
    super(
        ("The schema registry is not the one that holds the schemas of pipeline %s: %s. No table"
                + " was changed. Set kafka.registry as it was when the pipeline last ran, or restore"
                + " that registry. If it is lost, \"medallion reset --yes\" removes the tables so"
                + " that the files are loaded afresh.")
            .formatted(pipeline, evidence));
  }
}
