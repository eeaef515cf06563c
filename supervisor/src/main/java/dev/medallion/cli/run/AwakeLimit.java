package dev.medallion.cli.run;

import dev.medallion.pipeline.PipelineException;
import org.jspecify.annotations.Nullable;

/** How many tables a process keeps awake. With no more tables than that, none ever sleeps. */
record AwakeLimit(int tables) {
  private static final String VARIABLE = "MEDALLION_AWAKE_TABLES";
  private static final int USUAL = 32;

  static AwakeLimit fromEnvironment() {
    return parse(System.getenv(VARIABLE));
  }

  static AwakeLimit parse(@Nullable String text) {
    if (text == null || text.isBlank()) {
      return new AwakeLimit(USUAL);
    }
    if (!text.strip().matches("[1-9]\\d{0,8}")) {
      throw new PipelineException(
          "%s is \"%s\". Set it to a number of tables from 1 up, or unset it for %d."
              .formatted(VARIABLE, text, USUAL));
    }
    return new AwakeLimit(Integer.parseInt(text.strip()));
  }
}
