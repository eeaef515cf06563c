package dev.medallion.conformance;

import java.nio.file.Path;

/** The Java that runs this process, for starting others. */
public final class Jvm {
  public static final Path PROGRAM = Path.of(System.getProperty("java.home"), "bin", "java");

  private Jvm() {}
}
