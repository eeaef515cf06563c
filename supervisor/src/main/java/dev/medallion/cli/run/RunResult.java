package dev.medallion.cli.run;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.schemas.MedallionException;
import java.util.List;
import java.util.stream.Stream;

/**
 * How a run went.
 *
 * @param problems what failed or stopped while the rest went on. Each has been shown already
 * @param wrongPipeline whether one of them is a mistake in the pipeline file, such as wrong SQL
 */
public record RunResult(
    long filesLoaded,
    long rowsLoaded,
    long filesRefused,
    long filesChanged,
    List<String> problems,
    boolean wrongPipeline) {

  public RunResult(
      long filesLoaded,
      long rowsLoaded,
      long filesRefused,
      long filesChanged,
      List<String> problems) {
    this(filesLoaded, rowsLoaded, filesRefused, filesChanged, problems, false);
  }

  /** This result with more problems. */
  RunResult with(List<MedallionException> failures) {
    return new RunResult(
        filesLoaded,
        rowsLoaded,
        filesRefused,
        filesChanged,
        Stream.concat(problems.stream(), failures.stream().map(MedallionException::causeOf))
            .toList(),
        wrongPipeline || failures.stream().anyMatch(PipelineException.class::isInstance));
  }
}
