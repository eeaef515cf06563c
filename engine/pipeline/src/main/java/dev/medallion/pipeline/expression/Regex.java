package dev.medallion.pipeline.expression;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** A regular expression with its matcher, and a bound on the work that one text may take. */
final class Regex {
  /** About a second of matching. A pattern such as (a+)+b can otherwise take years on one row. */
  private static final long MAX_STEPS = 200_000_000;

  private final Matcher matcher;
  private final MeteredText metered = new MeteredText();

  private Regex(Pattern pattern) {
    this.matcher = pattern.matcher("");
  }

  static Regex of(String pattern) {
    try {
      return new Regex(Pattern.compile(pattern));
    } catch (PatternSyntaxException e) {
      throw new EvaluationException(
          "'"
              + CompiledExpression.shorten(pattern)
              + "' is not a regular expression: "
              + e.getDescription()
              + ". In SQL text a backslash is written twice.");
    }
  }

  Matcher on(String text) {
    metered.text = text;
    metered.steps = 0;
    return matcher.reset(metered);
  }

  boolean isEmpty() {
    return matcher.pattern().pattern().isEmpty();
  }

  List<String> split(String text, int limit) {
    return List.of(on(text).pattern().split(metered, limit));
  }

  private static final class MeteredText implements CharSequence {
    private String text = "";
    private long steps;

    @Override
    public char charAt(int index) {
      if (++steps > MAX_STEPS) {
        throw new EvaluationException(
            "the regular expression backtracks too much on this value. Simplify its nested repeats.");
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.substring(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
