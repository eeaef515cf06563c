package dev.medallion.pipeline.expression;

import dev.medallion.pipeline.expression.grammar.SqlLexer;
import dev.medallion.pipeline.expression.grammar.SqlParser;
import dev.medallion.schemas.Column;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.atn.PredictionMode;

/** Runs the parser that ANTLR generates from {@code Sql.g4}, once for each text. */
final class SyntaxParser {
  private record Request(String text, int maxNesting) {}

  private static final int MAX_CACHED = 10_000;
  private static final Map<Request, Syntax> PARSED = new ConcurrentHashMap<>();

  private SyntaxParser() {}

  static Syntax parse(String text, int maxNesting) {
    if (PARSED.size() > MAX_CACHED) {
      PARSED.clear();
    }
    return PARSED.computeIfAbsent(new Request(text, maxNesting), SyntaxParser::parse);
  }

  private static Syntax parse(Request request) {
    CommonTokenStream tokens =
        new CommonTokenStream(new SqlLexer(CharStreams.fromString(request.text())));
    checkParentheses(tokens, request.maxNesting());
    SqlParser parser = new SqlParser(tokens);
    parser.getInterpreter().setPredictionMode(PredictionMode.SLL);
    parser.removeErrorListeners();
    parser.addErrorListener(
        new BaseErrorListener() {
          @Override
          public void syntaxError(
              Recognizer<?, ?> recognizer,
              Object token,
              int line,
              int column,
              String message,
              RecognitionException cause) {
            throw new InvalidExpressionException(explain((Token) token));
          }
        });
    try {
      return new SyntaxBuilder(request.maxNesting()).build(parser.whole().expression());
    } catch (StackOverflowError e) {
      throw SyntaxBuilder.tooDeep(request.maxNesting());
    }
  }

  /** Refuses the usual kind of deep nesting before the parser recurses into it. */
  private static void checkParentheses(CommonTokenStream tokens, int maxNesting) {
    tokens.fill();
    int open = 0;
    for (Token token : tokens.getTokens()) {
      if (token.getText().equals(")")) {
        open--;
      } else if (token.getText().equals("(") && ++open > maxNesting) {
        throw SyntaxBuilder.tooDeep(maxNesting);
      }
    }
  }

  private static String explain(Token token) {
    if (token.getType() == Token.EOF) {
      return token.getTokenIndex() == 0
          ? "the expression is empty."
          : "syntax error: the expression ends too soon. Look for a missing value, \")\" or \"end\".";
    }
    String word = Column.fold(token.getText());
    String whole = token.getInputStream().toString().toLowerCase(Locale.ROOT);
    String advice;
    if (word.equals("over") || whole.matches("(?s)(.*\\W)?select\\s.*")) {
      advice = " Subqueries and window functions belong in a gold table with \"sql\".";
    } else if (word.matches("['\"`]")) {
      advice = " The quote is never closed.";
    } else if (word.matches("\\w+")) {
      advice = " A column name that has spaces or is a keyword goes in `backticks`.";
    } else {
      advice = "";
    }
    return "syntax error at \""
        + CompiledExpression.shorten(token.getText())
        + "\" (character "
        + (token.getStartIndex() + 1)
        + ")."
        + advice;
  }
}
