package dev.medallion.schemas.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;

/** Digests of text. */
public final class Sha256 {
  private Sha256() {}

  /** The form in which a content security policy names a script. */
  public static String base64(String text) {
    return Base64.getEncoder().encodeToString(digest(text));
  }

  /** The first 32 hex digits. Tables and databases store these, so they must never change. */
  public static String shortHex(String text) {
    return HexFormat.of().formatHex(digest(text), 0, 16);
  }

  private static byte[] digest(String text) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java has SHA-256", e);
    }
  }
}
