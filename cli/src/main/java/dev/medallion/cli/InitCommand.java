package dev.medallion.cli;

import dev.medallion.cli.init.StarterPipeline;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    description = {
      "Prints a working, commented pipeline for the files in a folder.",
      "Save it in the current folder: medallion init landing > pipeline.yaml"
    })
final class InitCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FOLDER", description = "A local folder, or one file.")
  private Path folder;

  @Override
  public Integer call() {
    if (!Files.exists(folder)) {
      Terminal.say(folder + " does not exist. Name a folder on this machine.");
      return Exit.WRONG_USAGE;
    }
    try {
      Terminal.OUT.print(StarterPipeline.of(folder, Path.of("").toAbsolutePath()));
      return Exit.DONE;
    } catch (IOException e) {
      throw new MedallionException(folder + " cannot be read: " + MedallionException.causeOf(e), e);
    }
  }
}
