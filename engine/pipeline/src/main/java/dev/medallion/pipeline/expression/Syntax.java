package dev.medallion.pipeline.expression;

import dev.medallion.schemas.Column;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A parsed expression. Its {@code toString} is the same however the text was spaced or cased. */
sealed interface Syntax {
  record Literal(SqlType type, @Nullable Object value) implements Syntax {
    @Override
    public String toString() {
      Object shown = value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : value;
      return type + " '" + String.valueOf(shown).replace("'", "''") + "'";
    }
  }

  /** A date or a timestamp, whose value depends on the pipeline's zone. */
  record TimeLiteral(SqlType type, String text) implements Syntax {
    @Override
    public String toString() {
      return new Literal(type, text).toString();
    }
  }

  record Name(@Nullable String qualifier, String name) implements Syntax {
    String written() {
      return qualifier == null ? name : qualifier + "." + name;
    }

    @Override
    public String toString() {
      return "`" + Column.fold(written()).replace("`", "``") + "`";
    }
  }

  /** An operator or a function, named in lower case. */
  record Apply(String name, List<Syntax> arguments) implements Syntax {
    Apply(String name, Syntax... arguments) {
      this(name, List.of(arguments));
    }

    @Override
    public String toString() {
      return arguments.stream()
          .map(Syntax::toString)
          .collect(Collectors.joining(", ", name + "(", ")"));
    }
  }

  record Aggregate(Apply call, boolean distinct, @Nullable Syntax filter) implements Syntax {
    @Override
    public String toString() {
      return call + (distinct ? " distinct" : "") + (filter == null ? "" : " where " + filter);
    }
  }

  /** A {@code cast}, or a {@code try_cast} if it is checked. */
  record Cast(Syntax operand, SqlType type, boolean checked) implements Syntax {
    @Override
    public String toString() {
      return (checked ? "try_cast(" : "cast(") + operand + " as " + type + ")";
    }
  }
}
