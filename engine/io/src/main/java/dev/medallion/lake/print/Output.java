package dev.medallion.lake.print;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Where rows are printed.
 *
 * @param terminal whether a terminal shows the text, which control characters could then steer
 */
public record Output(Writer writer, boolean terminal) {
  private static final int FILE_TYPE = 0xF000;
  private static final int CHARACTER_DEVICE = 0x2000;

  /** Standard output in UTF-8. Unlike System.out, it throws once the reader of a pipe has gone. */
  public static Output standard() {
    Writer bytes = new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8);
    return new Output(new BufferedWriter(bytes, 1 << 16), standardIsTerminal());
  }

  /** Text that goes to a file or a string. */
  public static Output to(Writer writer) {
    return new Output(writer, false);
  }

  // System.console() alone will not do: it is null whenever standard input is redirected.
  @SuppressWarnings("SystemConsoleNull") // Java 17 has no isTerminal, and a wrong yes only escapes.
  private static boolean standardIsTerminal() {
    try {
      int mode = (Integer) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode");
      return (mode & FILE_TYPE) == CHARACTER_DEVICE;
    } catch (IOException | UnsupportedOperationException | IllegalArgumentException notUnix) {
      return System.console() != null;
    }
  }
}
