package dev.medallion.lake.query;

import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.ValueText;
import java.sql.SQLException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** DuckDB refused a statement or failed while running it. */
public final class SqlFailure extends MedallionException {
  private static final long serialVersionUID = 1L;
  private static final Pattern FAULT =
      Pattern.compile("^(IO|Out of Memory|INTERNAL|FATAL|INTERRUPT) Error");
  private static final Pattern QUOTED_LINE = Pattern.compile("(?m)^LINE (\\d{1,9}):");
  private static final Pattern WRAPPER = Pattern.compile("(?s)^.*?pending query result\\nError: ");

  private final boolean overLimit;

  SqlFailure(SQLException cause) {
    this(cause, 0);
  }

  /** For a statement in which the user's text comes after some lines of ours. */
  SqlFailure(SQLException cause, int ownLines) {
    super(tidy(renumber(String.valueOf(cause.getMessage()), ownLines)), cause);
    this.overLimit = false;
  }

  private SqlFailure(String limit, SqlFailure cause) {
    super("The query " + limit, cause);
    this.overLimit = true;
  }

  /** This failure, with a message that names the limit which the query exceeded. */
  SqlFailure overLimit(String limit) {
    return new SqlFailure(limit, this);
  }

  /** Whether the query passed a limit that its database was opened with. The message names it. */
  public boolean isOverLimit() {
    return overLimit;
  }

  /** Whether the SQL is to blame, rather than a file or the machine. */
  public boolean isMistake() {
    return !overLimit && !FAULT.matcher(message()).find();
  }

  /** Whether a column is missing or of the wrong type. */
  public boolean isUnbound() {
    return message().startsWith("Binder Error");
  }

  /** DuckDB also reports this when it has reached its limit for temporary files. */
  boolean isOutOfMemory() {
    return message().startsWith("Out of Memory Error");
  }

  boolean isSyntax() {
    return message().startsWith("Parser Error");
  }

  /** Whether a file went between listing and reading, as when a table is cleaned up meanwhile. */
  boolean isMissingFile() {
    return !isMistake()
        && (message().contains("No files found") || message().contains("Cannot open file"));
  }

  public String message() {
    return String.valueOf(getMessage());
  }

  private static String renumber(String message, int ownLines) {
    Matcher quote = QUOTED_LINE.matcher(message);
    if (!quote.find()) {
      return message;
    }
    int line = Integer.parseInt(quote.group(1)) - ownLines;
    return message.substring(0, quote.start())
        + (line < 1 ? "" : "LINE " + line + message.substring(quote.end(1)));
  }

  // DuckDB quotes values from the data in its messages.
  private static String tidy(String message) {
    return WRAPPER
        .matcher(message)
        .replaceFirst("")
        .lines()
        .filter(line -> !line.isBlank())
        .map(line -> ValueText.printable(line.replace('\t', ' ')))
        .collect(Collectors.joining("\n"));
  }
}
