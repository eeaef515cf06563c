package dev.medallion.watcher.read;

import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.util.Locale;
import java.util.zip.ZipException;

/**
 * A fault in a file's content, thrown by code that may throw only an IOException or does not know
 * the row. {@link #refusal} turns it into a {@link Refusal} with the place.
 */
final class MalformedContent extends IOException {
  private static final long serialVersionUID = 1L;

  MalformedContent(String message) {
    super(message);
  }

  static Refusal changedAt(long row) {
    return new Refusal("row " + row + ": the file changed while it was being read.");
  }

  static MalformedContent pastLimit(String what, int limit, String name) {
    return new MalformedContent(
        String.format(Locale.ROOT, what, limit)
            + ", which is the limit. If the file is right, raise limits."
            + name
            + ".");
  }

  /**
   * The refusal for a failure that the file's content caused.
   *
   * @throws IOException the failure itself when the content is not to blame
   */
  static Refusal refusal(String place, IOException failure, Settings settings) throws IOException {
    String cause;
    if (failure instanceof MalformedContent) {
      cause = failure.getMessage();
    } else if (failure instanceof EOFException) {
      cause = "the gzip data is cut off. Copy the file again.";
    } else if (failure instanceof ZipException) {
      cause = "the gzip data is damaged (" + failure.getMessage() + "). Copy the file again.";
    } else if (failure instanceof CharacterCodingException) {
      cause =
          "the text here or soon after is not valid in its encoding. "
              + settings.fix("encoding", "NAME")
              + ", or save the file as UTF-8.";
    } else {
      throw failure;
    }
    return new Refusal(place + ": " + cause, failure);
  }
}
