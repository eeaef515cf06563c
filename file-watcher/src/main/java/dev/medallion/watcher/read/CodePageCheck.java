package dev.medallion.watcher.read;

import dev.medallion.schemas.text.Utf8Text;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * Judges whether text that is not UTF-8 is Windows-1252. Nearly any bytes decode as that, so this
 * looks at the runs of bytes past ASCII: Western languages have short ones, which are not UTF-8.
 */
final class CodePageCheck {
  private static final int LONG_RUN = 4;
  private static final String UNASSIGNED = "\u0081\u008d\u008f\u0090\u009d";

  /** Signs such as ƒ and ¬ that Western text hardly uses, where other code pages have letters. */
  private static final String RARE =
      "\u0082\u0083\u0088\u008b\u0098\u009b\u009f\u00a4\u00a6\u00a8\u00ac\u00af\u00b8";

  private final byte[] run = new byte[1024];
  private int length;
  private long line = 1;
  private long firstInvalidLine;
  private long utf8Runs;
  private long shortRuns;
  private long longRuns;
  private long pastAscii;
  private long rare;
  private boolean unassigned;

  private CodePageCheck() {}

  /** Why the text cannot be taken for Windows-1252, or null when it can. */
  static @Nullable String doubt(InputStream in) throws IOException {
    CodePageCheck check = new CodePageCheck();
    byte[] buffer = new byte[64 << 10];
    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
      for (int i = 0; i < count; i++) {
        check.add(buffer[i]);
      }
    }
    check.endRun();
    return check.verdict();
  }

  private void add(byte next) {
    if (next >= 0) {
      endRun();
      line += next == '\n' ? 1 : 0;
      return;
    }
    boolean startsCharacter = (next & 0xC0) == 0xC0;
    if (length == run.length || (startsCharacter && length > run.length - 4)) {
      endRun();
    }
    run[length++] = next;
    pastAscii++;
    rare += RARE.indexOf(next & 0xFF) < 0 ? 0 : 1;
    unassigned |= UNASSIGNED.indexOf(next & 0xFF) >= 0;
  }

  private void endRun() {
    if (length == 0) {
      return;
    }
    if (Utf8Text.isValid(run, 0, length)) {
      utf8Runs++;
    } else {
      firstInvalidLine = firstInvalidLine == 0 ? line : firstInvalidLine;
      shortRuns += length < LONG_RUN ? 1 : 0;
      longRuns += length < LONG_RUN ? 0 : 1;
    }
    length = 0;
  }

  private @Nullable String verdict() {
    String place = "line " + firstInvalidLine + ": ";
    // Some Windows-1252 pairs, such as ß“, happen to be valid UTF-8. So the file counts as damaged
    // UTF-8 only if such runs are more than one in twenty.
    if (utf8Runs * 20 > shortRuns + longRuns) {
      return place + "the text is not valid UTF-8 here, although other parts of the file are.";
    }
    return unassigned || rare * 5 > pastAscii || longRuns * 4 > shortRuns
        ? place + "the text is neither UTF-8 nor Windows-1252."
        : null;
  }
}
