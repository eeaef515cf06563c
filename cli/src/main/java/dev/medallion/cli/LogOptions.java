package dev.medallion.cli;

import java.util.Locale;
import picocli.CommandLine.Option;

/** How a command that serves writes its messages. */
final class LogOptions {
  /** The values of --log-format. */
  enum Format {
    TEXT,
    JSON;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Takes effect as it is parsed, so that an error in the pipeline file is JSON too. */
  @Option(
      names = "--log-format",
      paramLabel = "FORMAT",
      description = "The format of messages: ${COMPLETION-CANDIDATES}.")
  void choose(Format format) {
    if (format == Format.JSON) {
      Terminal.useJson();
    }
  }
}
