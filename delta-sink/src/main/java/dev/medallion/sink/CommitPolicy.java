package dev.medallion.sink;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableName;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * When a table's waiting records are committed, unless a flush asks sooner.
 *
 * @param quiet how long a table that has caught up waits for more; null to wait for {@code longest}
 * @param longest how long the first record waits at most
 */
record CommitPolicy(@Nullable Duration quiet, Duration longest) {
  private static final Duration UNDER_LOAD = Duration.ofSeconds(3);

  /**
   * Gold commits as soon as it has caught up, and so does a table that feeds no other. The rest
   * wait a little, so that they do not compete with it for CPU.
   */
  static CommitPolicy of(Pipeline pipeline, TableName table, DeltaSink.Mode mode) {
    if (mode == DeltaSink.Mode.ONCE) {
      return new CommitPolicy(null, Duration.ofMinutes(1));
    }
    if (pipeline.trigger() != null) {
      return new CommitPolicy(null, pipeline.trigger());
    }
    if (table.layer() == Layer.META) {
      return new CommitPolicy(Duration.ofSeconds(1), Duration.ofSeconds(2));
    }
    return new CommitPolicy(
        table.layer() != Layer.GOLD && feedsStreams(pipeline, table)
            ? Duration.ofMillis(400)
            : Duration.ZERO,
        UNDER_LOAD);
  }

  /**
   * How long a table is left unread at first, unless a flush asks sooner. On a small machine a load
   * ends with silver working alone. Written then, bronze uses the idle core and does not slow it.
   */
  static Duration delayInLoad(Pipeline pipeline, TableName table, int cores) {
    return cores <= 2 && table.layer() == Layer.BRONZE && feedsStreams(pipeline, table)
        ? Duration.ofSeconds(30)
        : Duration.ZERO;
  }

  private static boolean feedsStreams(Pipeline pipeline, TableName table) {
    return pipeline.tables().stream()
        .anyMatch(reader -> !(reader instanceof SqlTable) && reader.inputs().contains(table));
  }

  /**
   * How long until a commit is due; zero or less when it is.
   *
   * @param pause what is left of the pause after a commit, which lasts as long as that commit did
   */
  Duration remaining(Duration sinceFirst, Duration sinceLast, boolean caughtUp, Duration pause) {
    Duration due = longest.minus(sinceFirst);
    if (quiet != null && caughtUp) {
      due = Collections.min(List.of(due, quiet.minus(sinceLast)));
    }
    return Collections.max(List.of(due, pause));
  }
}
