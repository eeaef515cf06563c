package dev.medallion.cli;

import java.util.concurrent.Callable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(name = "completion", description = "Prints a completion script for bash and zsh.")
final class CompletionCommand implements Callable<Integer> {
  @Override
  public Integer call() {
    Terminal.OUT.print(AutoComplete.bash("medallion", Medallion.commandLine("")));
    return Exit.DONE;
  }
}
