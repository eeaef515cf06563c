package dev.medallion.watcher.feed;

import dev.medallion.watcher.ledger.Digest;
import dev.medallion.watcher.ledger.internal.FileCheckpoint;
import dev.medallion.watcher.ledger.internal.Reading;
import dev.medallion.watcher.read.Survey;
import dev.medallion.watcher.read.internal.memory.Lesson;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What came of looking into a file. */
sealed interface Finding {
  /** It has gone, or is no longer as it was listed. */
  record Moved() implements Finding {}

  /**
   * It cannot be loaded.
   *
   * @param digest null when its bytes could not be read at all
   * @param option the option that would settle it, if it can be read in two ways
   */
  record Refused(@Nullable Digest digest, String reason, @Nullable String option)
      implements Finding {
    Refused(@Nullable Digest digest, String reason) {
      this(digest, reason, null);
    }
  }

  /** Its last line has no line end, and it is to be looked at again after this long. */
  record Early(Duration left) implements Finding {}

  /** Its last line has no line end, and is held back until a time in epoch milliseconds. */
  record Unended(Finding ofCompleteLines, long until) implements Finding {}

  /** It has no rows to load. {@code renewed} is its checkpoint after this check, if it has one. */
  record Judged(Digest digest, Verdict verdict, @Nullable FileCheckpoint renewed)
      implements Finding {
    Judged(Digest digest, Verdict verdict) {
      this(digest, verdict, null);
    }
  }

  /**
   * It has been read through once, and its rows after the first {@code skipRows} are new. {@code
   * warning} is about the rows before those.
   */
  record Loadable(
      FileCheck check,
      Digest digest,
      Survey survey,
      long skipRows,
      Verdict verdict,
      Reading reading,
      @Nullable String warning)
      implements Finding {
    Path local() {
      return check.local();
    }
  }

  /** Whether a later file's numbers or dates could settle what this one leaves open. */
  default boolean wantsProof() {
    if (this instanceof Refused refused) {
      return "date_order".equals(refused.option()) || "decimal".equals(refused.option());
    }
    return this instanceof Loadable loadable
        && loadable.survey().lessons().stream().anyMatch(Lesson::restsOnGuess);
  }
}
