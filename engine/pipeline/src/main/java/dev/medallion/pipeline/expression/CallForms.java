package dev.medallion.pipeline.expression;

import static dev.medallion.pipeline.expression.SqlType.INT;
import static dev.medallion.pipeline.expression.SqlType.STRING;

import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.expression.Syntax.Apply;
import dev.medallion.pipeline.expression.Syntax.Literal;
import dev.medallion.pipeline.expression.grammar.SqlParser;
import dev.medallion.schemas.Column;
import java.util.List;
import java.util.Set;
import org.antlr.v4.runtime.Token;
import org.jspecify.annotations.Nullable;

/** Calls that are not just a list of values, such as {@code extract(year from day)}. */
final class CallForms {
  private static final Set<String> WITH_KEYWORDS =
      Set.of(
          "extract from",
          "position in",
          "trim from",
          "substr from",
          "substr from for",
          "substring from",
          "substring from for");
  private static final Set<String> WITH_UNIT =
      Set.of(
          "timestampadd",
          "dateadd",
          "date_add",
          "timestampdiff",
          "datediff",
          "date_diff",
          "timediff");

  private CallForms() {}

  static Syntax build(SqlParser.CallContext tree, List<Syntax> arguments, @Nullable Syntax filter) {
    String name = Column.fold(Literals.name(tree.name()));
    checkSeparators(name, tree.arguments() == null ? List.of() : tree.arguments().separators);
    if (tree.star != null) {
      if (!name.equals("count") || tree.DISTINCT() != null) {
        throw new InvalidExpressionException("only count(*) takes a star. Name the columns.");
      }
      arguments.add(new Literal(INT, 1));
    }
    if (AggregateFunctions.isAggregate(name)) {
      return new Syntax.Aggregate(new Apply(name, arguments), tree.DISTINCT() != null, filter);
    }
    if (tree.DISTINCT() != null || filter != null) {
      throw new InvalidExpressionException(
          "\"distinct\" and \"filter\" go with an aggregate, and "
              + name
              + " is not one."
              + Nearest.hint(name, AggregateFunctions.names()));
    }
    // The parser takes "part in (text)" for a test of membership.
    if (name.equals("position")
        && arguments.size() == 1
        && arguments.get(0) instanceof Apply test
        && test.name().equals("in")) {
      return new Apply(name, test.arguments());
    }
    boolean hasUnit = WITH_UNIT.contains(name) && arguments.size() == 3;
    if ((hasUnit || name.equals("extract"))
        && !arguments.isEmpty()
        && arguments.get(0) instanceof Syntax.Name unit) {
      arguments.set(0, new Literal(STRING, Column.fold(unit.written())));
    }
    if (hasUnit) {
      return new Apply(name.endsWith("add") ? "timestampadd" : "timestampdiff", arguments);
    }
    return new Apply(name, arguments);
  }

  private static void checkSeparators(String name, List<Token> separators) {
    List<String> words = separators.stream().map(token -> Column.fold(token.getText())).toList();
    if (!words.stream().allMatch(","::equals)
        && !WITH_KEYWORDS.contains(name + " " + String.join(" ", words))) {
      throw new InvalidExpressionException(
          "syntax error: put commas between the arguments of " + name + ".");
    }
  }
}
