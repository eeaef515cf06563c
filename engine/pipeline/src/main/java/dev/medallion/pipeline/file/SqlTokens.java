package dev.medallion.pipeline.file;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts SQL into words, literals and signs, without its spacing and comments. It parses nothing. */
final class SqlTokens {
  private static final String COMMENT = "(?<comment>--[^\\n]*+|/\\*.*?\\*/)";
  private static final String WORD_OR_SIGN = "[\\p{L}\\p{M}\\p{N}_]++|\\S";
  private static final Pattern SPARK =
      anyOf(
          COMMENT,
          "[rR]'[^']*+'",
          "[rR]\"[^\"]*+\"",
          escaped('\''),
          escaped('"'),
          doubled('`'),
          WORD_OR_SIGN);
  private static final Pattern DUCKDB =
      anyOf(
          COMMENT,
          "[eE]" + escaped('\''),
          doubled('\''),
          doubled('"'),
          "(?<tag>\\$\\w*\\$).*?\\k<tag>",
          WORD_OR_SIGN);

  private SqlTokens() {}

  static List<String> ofExpression(String expression) {
    return tokens(SPARK, expression);
  }

  static List<String> ofQuery(String sql) {
    return tokens(DUCKDB, sql);
  }

  /** Whether a parenthesis is open at the end, or a string that follows an operator or a space. */
  static boolean leavesSomethingOpen(String expression) {
    List<String> tokens = ofExpression(expression);
    return Collections.frequency(tokens, "(") > Collections.frequency(tokens, ")")
        || (tokens.contains("'") && expression.matches("(?s).*\\W'[^']*"));
  }

  /** A name without its backticks or double quotes. */
  static String unquote(String token) {
    String quote = token.substring(0, 1);
    return token.length() > 1 && (quote.equals("`") || quote.equals("\""))
        ? token.substring(1, token.length() - 1).replace(quote + quote, quote)
        : token;
  }

  private static List<String> tokens(Pattern dialect, String text) {
    List<String> tokens = new ArrayList<>();
    for (Matcher token = dialect.matcher(text); token.find(); ) {
      if (token.group("comment") == null) {
        tokens.add(token.group());
      }
    }
    return tokens;
  }

  private static String escaped(char quote) {
    return "Q(?:[^Q\\\\]++|\\\\.|QQ)*+Q".replace('Q', quote);
  }

  private static String doubled(char quote) {
    return "Q(?:[^Q]++|QQ)*+Q".replace('Q', quote);
  }

  private static Pattern anyOf(String... alternatives) {
    return Pattern.compile(String.join("|", alternatives), Pattern.DOTALL);
  }
}
