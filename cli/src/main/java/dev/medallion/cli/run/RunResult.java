package dev.medallion.cli.run;

import java.util.List;

/**
 * How a run went.
 *
 * @param problems what failed or stopped while the rest went on. Each has been shown already
 */
public record RunResult(
    long filesLoaded,
    long rowsLoaded,
    long filesRefused,
    long filesChanged,
    List<String> problems) {}
