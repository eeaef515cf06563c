package dev.medallion.runtime;

/**
 * @deprecated Moved to {@link dev.medallion.schemas.internal.Sha256}.
 */
@Deprecated
public final class Sha256 {
  private Sha256() {}

  public static String base64(String text) {
    return dev.medallion.schemas.internal.Sha256.base64(text);
  }

  public static String shortHex(String text) {
    return dev.medallion.schemas.internal.Sha256.shortHex(text);
  }
}
