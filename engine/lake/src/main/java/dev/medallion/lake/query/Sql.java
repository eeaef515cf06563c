package dev.medallion.lake.query;

import dev.medallion.pipeline.TableName;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Puts names and values into DuckDB SQL as text that cannot be taken for anything else. */
public final class Sql {
  private static final Pattern TOKEN =
      Pattern.compile(
          "(?<comment>--[^\\n]*+|/\\*.*?\\*/)|[eE]'(?:[^'\\\\]++|\\\\.)*+'|'[^']*+'|\"[^\"]*+\""
              + "|(?<tag>\\$\\w*\\$).*?\\k<tag>|\\w++|\\S",
          Pattern.DOTALL);

  private Sql() {}

  public static String name(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  public static String name(TableName table) {
    return table.layer() + "." + name(table.name());
  }

  public static String literal(String text) {
    return "'" + text.replace("'", "''") + "'";
  }

  /** A path for a function that would otherwise take it for a glob. */
  static String file(Path path) {
    return literal(path.toString().replaceAll("[*?\\[]", "[$0]"));
  }

  /** Cuts text at its semicolons, leaving out what is only space and comments. */
  static List<String> statements(String text) {
    List<String> statements = new ArrayList<>();
    int start = 0;
    int end = 0;
    for (Matcher token = TOKEN.matcher(text); token.find(); ) {
      if (token.group().equals(";")) {
        if (end > start) {
          statements.add(text.substring(start, end));
        }
        start = token.end();
      } else if (token.group("comment") == null) {
        end = token.end();
      }
    }
    if (end > start) {
      statements.add(text.substring(start, end));
    }
    return statements;
  }
}
