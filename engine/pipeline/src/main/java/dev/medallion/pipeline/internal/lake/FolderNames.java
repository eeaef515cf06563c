package dev.medallion.pipeline.internal.lake;

import java.io.File;

/** Compares absolute paths and URLs by their text. It knows that s3a://b and s3://b are one. */
public final class FolderNames {
  private FolderNames() {}

  /** Whether {@code inner} is {@code outer}, or lies below it. */
  public static boolean holds(String outer, String inner) {
    return canonical(inner).startsWith(canonical(outer));
  }

  /** One text for all spellings of a folder. It ends in a slash, and is only for comparing. */
  public static String canonical(String location) {
    return location
        .replaceFirst("^s3a:", "s3:")
        .replaceFirst("^(abfs|wasb)s?(://[^/.]*)[^/]*", "abfs$2")
        .replace(File.separatorChar, '/')
        .replaceFirst("/*$", "/");
  }
}
