package dev.medallion.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.medallion.pipeline.Secrets;
import dev.medallion.runtime.Notices;
import dev.medallion.schemas.ValueText;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.time.Clock;
import java.util.Map;
import java.util.stream.Collectors;

/** The process's output. Messages pass through {@link #safe}, so they carry no secret. */
final class Terminal {
  /** Results. Buffered: flush what should show before the command ends. */
  static final PrintWriter OUT = writer(FileDescriptor.out);

  static final PrintWriter ERR = writer(FileDescriptor.err);

  private static volatile Secrets secrets = Secrets.NONE;

  private static volatile boolean json;

  private Terminal() {}

  static void hide(Secrets values) {
    secrets = values;
  }

  static void hideSecretProperties(Map<String, String> kafka) {
    hide(
        new Secrets(
            kafka.entrySet().stream()
                .filter(property -> property.getKey().matches(".*(password|secret|jaas|key$).*"))
                .map(Map.Entry::getValue)
                .toList()));
  }

  /**
   * The launcher passes this as a property, since Java cannot tell for each stream whether it is a
   * terminal.
   */
  static boolean outIsTerminal() {
    return isTerminal("medallion.terminal.out");
  }

  static boolean errIsTerminal() {
    return isTerminal("medallion.terminal.err");
  }

  /** A message with its secrets hidden and its control characters, but line ends, spelled out. */
  static String safe(String message) {
    return secrets
        .hide(message)
        .lines()
        .map(ValueText::printable)
        .collect(Collectors.joining("\n"));
  }

  /** Writes a message to standard error. */
  static void say(String message) {
    ERR.println(safe(message));
    ERR.flush();
  }

  /** From now on, each notice is one line of JSON. */
  static void useJson() {
    json = true;
  }

  static boolean usesJson() {
    return json;
  }

  /** Writes a notice to standard error. */
  static void tell(Notices.Level level, String message) {
    if (json) {
      ERR.println(
          JsonNodeFactory.instance
              .objectNode()
              .put("time", Clock.systemUTC().instant().toString())
              .put("level", level.toString())
              .put("message", safe(message)));
      ERR.flush();
    } else {
      say(
          switch (level) {
            case INFO -> message;
            case WARN -> "Warning: " + message;
            case ERROR -> "Error: " + message;
          });
    }
  }

  @SuppressWarnings("SystemConsoleNull") // Only a guess, for a start without the launcher.
  private static boolean isTerminal(String property) {
    String known = System.getProperty(property);
    return known == null ? System.console() != null : Boolean.parseBoolean(known);
  }

  private static PrintWriter writer(FileDescriptor stream) {
    return new PrintWriter(
        new BufferedWriter(new OutputStreamWriter(new FileOutputStream(stream), UTF_8), 1 << 16));
  }
}
