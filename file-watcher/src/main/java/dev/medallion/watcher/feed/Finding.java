package dev.medallion.watcher.feed;

import dev.medallion.watcher.ledger.Digest;
import dev.medallion.watcher.read.Survey;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What came of looking into a file. */
sealed interface Finding {
  /** It has gone, or is no longer as it was listed. */
  record Moved() implements Finding {}

  /** It cannot be loaded. {@code digest} is null when its bytes could not be read at all. */
  record Refused(@Nullable Digest digest, String reason) implements Finding {}

  /** Its last line has no line end, and it is to be looked at again after this long. */
  record Early(Duration left) implements Finding {}

  /** Its last line has no line end, and is held back until a time in epoch milliseconds. */
  record Unended(Finding ofCompleteLines, long until) implements Finding {}

  /** It has no rows to load. */
  record Judged(Digest digest, Verdict verdict) implements Finding {}

  /** It has been read through once, and its rows after the first {@code skipRows} are new. */
  record Loadable(Path local, Digest digest, Survey survey, long skipRows, Verdict verdict)
      implements Finding {}
}
