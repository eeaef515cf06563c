package dev.medallion.cli;

import dev.medallion.lake.print.Output;
import dev.medallion.lake.print.OutputFormat;
import dev.medallion.schemas.MedallionException;
import java.io.UncheckedIOException;
import java.util.function.BiConsumer;
import picocli.CommandLine.Option;

/** How a command prints rows. */
final class FormatOption {
  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "table (the default), csv or json.")
  private OutputFormat format = OutputFormat.TABLE;

  /** Prints to standard output, and ends quietly when its reader has seen enough, as head does. */
  int print(BiConsumer<OutputFormat, Output> printing) {
    try {
      printing.accept(format, Output.standard());
    } catch (UncheckedIOException e) {
      if (!MedallionException.causeOf(e).contains("pipe")) {
        throw new MedallionException("Cannot print the rows: " + MedallionException.causeOf(e), e);
      }
    }
    return Exit.DONE;
  }
}
