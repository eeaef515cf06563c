package dev.medallion.pipeline.expression;

import static dev.medallion.pipeline.expression.SqlType.BOOLEAN;
import static dev.medallion.pipeline.expression.SqlType.STRING;
import static dev.medallion.pipeline.expression.SqlType.VOID;

import dev.medallion.pipeline.expression.Syntax.Apply;
import dev.medallion.pipeline.expression.Syntax.Literal;
import dev.medallion.pipeline.expression.grammar.SqlBaseVisitor;
import dev.medallion.pipeline.expression.grammar.SqlParser;
import dev.medallion.schemas.Column;
import java.util.ArrayList;
import java.util.List;
import org.antlr.v4.runtime.tree.ParseTree;
import org.antlr.v4.runtime.tree.TerminalNode;

/** Reduces a parse tree to {@link Syntax}, in which every special form is a plain call. */
final class SyntaxBuilder extends SqlBaseVisitor<Syntax> {
  private final int maxNesting;
  private int nesting;

  SyntaxBuilder(int maxNesting) {
    this.maxNesting = maxNesting;
  }

  static InvalidExpressionException tooDeep(int maxNesting) {
    return new InvalidExpressionException(
        "the expression's nesting is past the limit of "
            + maxNesting
            + ". Split it into several columns, or raise limits.expression_nesting.");
  }

  Syntax build(ParseTree tree) {
    return tree.accept(this);
  }

  private Syntax nested(ParseTree tree, int levels) {
    nesting += levels;
    if (nesting > maxNesting) {
      throw tooDeep(maxNesting);
    }
    Syntax built = build(tree);
    nesting -= levels;
    return built;
  }

  private Syntax nested(ParseTree tree) {
    return nested(tree, 1);
  }

  private List<Syntax> nested(List<? extends ParseTree> trees) {
    List<Syntax> built = new ArrayList<>();
    for (ParseTree tree : trees) {
      built.add(nested(tree));
    }
    return built;
  }

  private Syntax chain(String operator, List<? extends ParseTree> operands) {
    return operands.size() == 1 ? build(operands.get(0)) : new Apply(operator, nested(operands));
  }

  @Override
  public Syntax visitExpression(SqlParser.ExpressionContext tree) {
    return chain("or", tree.conjunction());
  }

  @Override
  public Syntax visitConjunction(SqlParser.ConjunctionContext tree) {
    return chain("and", tree.negation());
  }

  @Override
  public Syntax visitNegation(SqlParser.NegationContext tree) {
    int nots = tree.NOT().size();
    Syntax built = nested(tree.value(), nots);
    if (tree.predicate() != null) {
      built = new Predicates(built, this::nested).build(tree.predicate());
    }
    for (int i = 0; i < nots; i++) {
      built = new Apply("not", built);
    }
    return built;
  }

  @Override
  public Syntax visitUnary(SqlParser.UnaryContext tree) {
    String operator = tree.op.getText();
    if (operator.equals("-")
        && tree.value().getChild(0) instanceof SqlParser.NumberContext number) {
      return Literals.number("-" + number.getText());
    }
    String name =
        switch (operator) {
          case "-" -> "negative";
          case "+" -> "positive";
          default -> operator;
        };
    return new Apply(name, nested(tree.value()));
  }

  @Override
  public Syntax visitBinary(SqlParser.BinaryContext tree) {
    return new Apply(Column.fold(tree.op.getText()), nested(tree.value()));
  }

  @Override
  public Syntax visitCase(SqlParser.CaseContext tree) {
    List<Syntax> parts = nested(tree.branches);
    if (tree.subject != null) {
      parts.add(0, nested(tree.subject));
    }
    parts.add(tree.otherwise == null ? new Literal(VOID, null) : nested(tree.otherwise));
    return new Apply(tree.subject == null ? "case" : "case-of", parts);
  }

  @Override
  public Syntax visitCast(SqlParser.CastContext tree) {
    return new Syntax.Cast(
        nested(tree.expression()), Literals.type(tree.type()), tree.TRY_CAST() != null);
  }

  @Override
  public Syntax visitShortCast(SqlParser.ShortCastContext tree) {
    return new Syntax.Cast(nested(tree.primary()), Literals.type(tree.type()), false);
  }

  @Override
  public Syntax visitTrim(SqlParser.TrimContext tree) {
    String name = tree.LEADING() != null ? "ltrim" : tree.TRAILING() != null ? "rtrim" : "trim";
    return new Apply(name, nested(tree.expression()));
  }

  @Override
  public Syntax visitIntervalRange(SqlParser.IntervalRangeContext tree) {
    return IntervalLiterals.range(
        Literals.amount(tree.amount()), tree.IDENTIFIER(0).getText(), tree.IDENTIFIER(1).getText());
  }

  @Override
  public Syntax visitIntervalUnits(SqlParser.IntervalUnitsContext tree) {
    List<String> words = new ArrayList<>();
    for (int i = 0; i < tree.amount().size(); i++) {
      words.add(Literals.amount(tree.amount(i)));
      words.add(tree.IDENTIFIER(i).getText());
    }
    return IntervalLiterals.units(String.join(" ", words));
  }

  @Override
  public Syntax visitIntervalText(SqlParser.IntervalTextContext tree) {
    return IntervalLiterals.units(Literals.string(tree.STRING()));
  }

  @Override
  public Syntax visitTypedLiteral(SqlParser.TypedLiteralContext tree) {
    return Literals.typed(tree.IDENTIFIER().getText(), Literals.string(tree.STRING()));
  }

  @Override
  public Syntax visitWordLiteral(SqlParser.WordLiteralContext tree) {
    return tree.NULL() != null
        ? new Literal(VOID, null)
        : new Literal(BOOLEAN, tree.TRUE() != null);
  }

  @Override
  public Syntax visitNumber(SqlParser.NumberContext tree) {
    return Literals.number(tree.getText());
  }

  @Override
  public Syntax visitString(SqlParser.StringContext tree) {
    StringBuilder text = new StringBuilder();
    for (TerminalNode part : tree.STRING()) {
      text.append(Literals.string(part));
    }
    return new Literal(STRING, text.toString());
  }

  @Override
  public Syntax visitCall(SqlParser.CallContext tree) {
    List<Syntax> arguments =
        tree.arguments() == null ? new ArrayList<>() : nested(tree.arguments().expression());
    return CallForms.build(tree, arguments, tree.filter == null ? null : nested(tree.filter));
  }

  @Override
  public Syntax visitColumn(SqlParser.ColumnContext tree) {
    List<String> parts = tree.name().stream().map(Literals::name).toList();
    int last = parts.size() - 1;
    return new Syntax.Name(
        last == 0 ? null : String.join(".", parts.subList(0, last)), parts.get(last));
  }

  @Override
  public Syntax visitParenthesized(SqlParser.ParenthesizedContext tree) {
    return nested(tree.expression());
  }

  @Override
  public Syntax visitSubscript(SqlParser.SubscriptContext tree) {
    return new Apply("get", nested(tree.primary()), nested(tree.value()));
  }
}
