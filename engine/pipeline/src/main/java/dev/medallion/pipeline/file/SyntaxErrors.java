package dev.medallion.pipeline.file;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Place;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Words for the YAML parser's complaints. They never quote the line, which may hold a secret. */
final class SyntaxErrors {
  static final String QUOTE_IN_FLOW =
      " Inside {…} or […], put a value that has a comma, a bracket or ${…} in double quotes,"
          + " as in {a: \"round(x, 2)\"}.";

  private SyntaxErrors() {}

  static PipelineException explain(
      YamlEngineException failure, String text, IntFunction<Place> places) {
    if (failure instanceof ReaderException reader) {
      long line =
          1
              + text.codePoints()
                  .takeWhile(c -> c != reader.getCodePoint())
                  .filter(c -> c == '\n')
                  .count();
      return new PipelineException(
          places.apply((int) line),
          "YAML does not allow the character U+%04X. Is this a pipeline file, saved as UTF-8?"
              .formatted(reader.getCodePoint()));
    }
    if (!(failure instanceof MarkedYamlEngineException marked)) {
      return new PipelineException(places.apply(1), "not valid YAML: " + failure.getMessage());
    }
    String context = Objects.requireNonNullElse(marked.getContext(), "");
    String problem = Objects.requireNonNullElse(marked.getProblem(), "");
    // The parser notices an unclosed quote or bracket far below the line that opened it.
    boolean unclosed = problem.contains("stream") || context.contains("simple key");
    Optional<Mark> mark =
        unclosed ? marked.getContextMark().or(marked::getProblemMark) : marked.getProblemMark();
    return new PipelineException(
        places.apply(mark.map(Mark::getLine).orElse(0) + 1),
        "not valid YAML: " + cause(context, problem));
  }

  private static String cause(String context, String problem) {
    if (problem.contains("(TAB)")) {
      return "a tab cannot indent. Use spaces.";
    }
    if (problem.contains("undefined alias") || context.contains("an alias")) {
      return "\"*\" starts an alias, and no anchor above has this name."
          + " If it is text, put it in double quotes.";
    }
    if (problem.contains("escape")) {
      return "a backslash in double quotes starts an escape. Double it, or use single quotes.";
    }
    if (context.contains("single document")) {
      return "a second document starts here. A file holds one pipeline.";
    }
    if (context.contains("quoted scalar")) {
      return "a quote is never closed.";
    }
    if (context.contains("flow")) {
      return problem + ". Is every { and [ closed?" + QUOTE_IN_FLOW;
    }
    if (context.contains("simple key")) {
      return "this line needs the form \"key: value\", with a space after the colon.";
    }
    if (problem.contains("mapping values are not allowed")) {
      return "a key cannot start here. Check the indentation, and put a value that holds \": \""
          + " in double quotes.";
    }
    if (problem.contains("<block end>")) {
      return "this does not line up with the keys above, or text follows a closing quote."
          + " A value that starts with a quote must be quoted whole: \"'a' || b\".";
    }
    if (problem.contains("cannot start any token") || context.contains("scanning")) {
      return "a value that starts with one of ` @ % ! & | > must be in double quotes.";
    }
    return problem + ".";
  }
}
