package dev.medallion.pipeline.expression;

import java.util.stream.IntStream;

/** A {@code like} pattern. Matching takes at most the text's length times the pattern's. */
final class LikePattern {
  private static final int ANY_ONE = -1;
  private static final int ANY_RUN = -2;

  private final int[] steps;

  LikePattern(String pattern, int escape) {
    int[] characters = pattern.codePoints().toArray();
    IntStream.Builder read = IntStream.builder();
    boolean escaped = false;
    for (int character : characters) {
      if (escaped && character != '%' && character != '_' && character != escape) {
        throw misplacedEscape(pattern);
      }
      if (escaped || character != escape) {
        read.add(
            escaped
                ? character
                : character == '%' ? ANY_RUN : character == '_' ? ANY_ONE : character);
      }
      escaped = !escaped && character == escape;
    }
    if (escaped) {
      throw misplacedEscape(pattern);
    }
    this.steps = read.build().toArray();
  }

  private static EvaluationException misplacedEscape(String pattern) {
    return new EvaluationException(
        "in the pattern '"
            + CompiledExpression.shorten(pattern)
            + "', the escape character must come before %, _ or itself.");
  }

  boolean matches(String text) {
    int step = 0;
    int at = 0;
    // On a mismatch, only the latest % needs to take one more character.
    int afterRun = -1;
    int runEnd = 0;
    while (at < text.length()) {
      int character = text.codePointAt(at);
      if (step < steps.length && steps[step] == ANY_RUN) {
        afterRun = ++step;
        runEnd = at;
      } else if (step < steps.length && (steps[step] == character || steps[step] == ANY_ONE)) {
        step++;
        at += Character.charCount(character);
      } else if (afterRun < 0) {
        return false;
      } else {
        runEnd += Character.charCount(text.codePointAt(runEnd));
        at = runEnd;
        step = afterRun;
      }
    }
    while (step < steps.length && steps[step] == ANY_RUN) {
      step++;
    }
    return step == steps.length;
  }
}
