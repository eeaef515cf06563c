package dev.medallion.schemas;

/** The version of one stored format. docs/formats.md lists them all. */
public record FormatVersion(String format, int current) {
  /** Refuses what a later release stored, since reading it could lose or misread rows. */
  public void check(int found) {
    if (found > current) {
      throw new MedallionException(
          ("The %s has format version %d, but this Medallion knows versions up to %d."
                  + " Upgrade Medallion to the release that wrote it.")
              .formatted(format, found, current));
    }
  }
}
