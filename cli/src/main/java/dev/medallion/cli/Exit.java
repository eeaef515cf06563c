package dev.medallion.cli;

import dev.medallion.cli.run.RunResult;
import dev.medallion.pipeline.PipelineException;

/** Exit statuses. */
final class Exit {
  static final int DONE = 0;
  static final int FAILED = 1;
  static final int WRONG_USAGE = 2;

  /** Done, but this run refused a file or found one changed. */
  static final int FILES_LEFT_OUT = 3;

  private Exit() {}

  static int of(Throwable failure) {
    return failure instanceof PipelineException ? WRONG_USAGE : FAILED;
  }

  static int of(RunResult result) {
    if (!result.problems().isEmpty()) {
      return result.wrongPipeline() ? WRONG_USAGE : FAILED;
    }
    return result.filesRefused() + result.filesChanged() > 0 ? FILES_LEFT_OUT : DONE;
  }
}
