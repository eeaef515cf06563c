package dev.medallion.export;

import dev.medallion.schemas.ValueText;
import java.sql.SQLException;
import java.util.Objects;
import java.util.regex.Pattern;

/** Gets the message and the kind of failure out of a JDBC driver's exceptions. */
final class DriverErrors {
  private static final Pattern HEADING = Pattern.compile("SQL [a-z ]+ error:");

  private DriverErrors() {}

  /** One line, without its full stop. */
  static String of(SQLException failure) {
    // A failed batch quotes its statement, and has the reason behind it.
    SQLException reason = Objects.requireNonNullElse(failure.getNextException(), failure);
    return oneLine(
        Objects.requireNonNullElse(reason.getMessage(), reason.getClass().getSimpleName()));
  }

  static String oneLine(String message) {
    // Snowflake starts with a heading such as "SQL compilation error:", and gives the reason below.
    String first =
        HEADING.matcher(message).lookingAt()
            ? message.strip().replaceAll("\\s*\\R\\s*", " ")
            : message.strip().lines().findFirst().orElse("");
    return ValueText.printable(
        first.replaceFirst("^(ERROR|FATAL): ", "").replaceFirst("(\\.|; SQL statement:)$", ""));
  }

  /** Whether the value does not fit its column's type. */
  static boolean isMisfit(SQLException failure) {
    return state(failure).startsWith("22");
  }

  /**
   * Whether the fault is the row's: a value that does not fit, a constraint, a trigger that refuses
   * it, or its size.
   */
  static boolean isRejection(SQLException failure) {
    return state(failure).matches("(22|23|44|45).*|P0001|54000");
  }

  static String state(SQLException failure) {
    return Objects.requireNonNullElse(failure.getSQLState(), "");
  }
}
