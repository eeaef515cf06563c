package dev.medallion.watcher.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.watcher.read.internal.encoding.CodePageDetection;
import dev.medallion.watcher.read.internal.encoding.TextSample;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A file's content as text.
 *
 * @param markBytes the length of the byte-order mark
 * @param assumed whether nothing but the lack of other signs says that it is UTF-8
 * @param detected how its code page was found, if it had to be
 */
record TextContent(
    Content content,
    Charset charset,
    int markBytes,
    boolean assumed,
    CodePageDetection.@Nullable Result detected) {
  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
  private static final Pattern SPLITTABLE =
      Pattern.compile(
          "UTF-8|US-ASCII|ISO-8859-\\d+|windows-125\\d|KOI8-.|IBM(437|85\\d|866)|x-Mac\\w+"
              + "|Shift_JIS|windows-31j|GBK|GB18030|Big5|EUC-(JP|KR)|x-windows-(874|949|950)");
  private static final List<Map.Entry<String, String>> MARKS =
      List.of(
          Map.entry("\u00ef\u00bb\u00bf", "UTF-8"),
          Map.entry("\u00ff\u00fe\0\0", "UTF-32LE"),
          Map.entry("\0\0\u00fe\u00ff", "UTF-32BE"),
          Map.entry("\u00ff\u00fe", "UTF-16LE"),
          Map.entry("\u00fe\u00ff", "UTF-16BE"));

  /**
   * A byte-order mark overrides the {@code encoding} option, since a folder's files need not all
   * have one encoding.
   */
  static TextContent of(Content content, @Nullable Charset option) {
    for (Map.Entry<String, String> mark : MARKS) {
      if (content.startsWith(mark.getKey())) {
        return new TextContent(
            content, Charset.forName(mark.getValue()), mark.getKey().length(), false, null);
      }
    }
    Charset wide = utf16(content.head());
    if (option != null && !(option.equals(StandardCharsets.UTF_16) && wide != null)) {
      return new TextContent(content, option, 0, false, null);
    }
    return new TextContent(content, wide == null ? UTF_8 : wide, 0, wide == null, null);
  }

  /** The start of the text, with bytes that are not valid replaced. */
  String head() {
    return new String(content.head(), markBytes, content.head().length - markBytes, charset);
  }

  /** A reader that fails on bytes that are not valid. */
  Reader open() throws IOException {
    return open(content.open());
  }

  /** The same for bytes that start as the content does. */
  Reader open(InputStream in) throws IOException {
    in.skipNBytes(markBytes);
    int buffer = content.headIsAll() ? 8 << 10 : 128 << 10;
    return new InputStreamReader(new BufferedInputStream(in, buffer), charset.newDecoder());
  }

  Reader open(Chunk chunk) {
    return new InputStreamReader(chunk.open(), charset.newDecoder());
  }

  /** Whether the byte 10 is always a line feed, after which decoding can start afresh. */
  boolean canSplit() {
    return SPLITTABLE.matcher(charset.name()).matches();
  }

  /** The same content, which proved not to be UTF-8, in the code page that fits it best. */
  TextContent inCodePage(Settings settings) throws IOException, Refusal {
    TextSample sample;
    try (InputStream in = content.open()) {
      sample = TextSample.of(in);
    }
    CodePageDetection.Result found =
        new CodePageDetection(sample, settings.memory().encoding()).detect().orElse(null);
    // Some values in any code page happen to be valid UTF-8, as ß“ is, and more of the short
    // Chinese ones.
    boolean isOtherScript =
        found != null && found.proven() && !found.charset().equals(WINDOWS_1252);
    boolean isDamagedUtf8 = sample.shareOfUtf8() > (isOtherScript ? 0.34 : 0.05);
    if (found == null || isDamagedUtf8) {
      throw new Refusal(
          "line %d: %s %s, or save the file as UTF-8."
              .formatted(
                  sample.firstInvalidLine(),
                  isDamagedUtf8
                      ? "the text is not valid UTF-8 here, although other parts of the file are."
                      : "the text is not UTF-8, and its code page cannot be told.",
                  settings.fix("encoding", "NAME")));
    }
    return new TextContent(content, found.charset(), 0, false, found);
  }

  /** The code page, if the text itself leaves no doubt about it. */
  @Nullable Charset provenEncoding() {
    return detected != null && detected.proven() ? charset : null;
  }

  List<String> warnings(Settings settings) {
    return detected == null || detected.doubt() == null
        ? List.of()
        : List.of(detected.doubt() + " " + settings.fix("encoding", "NAME") + " to settle it.");
  }

  String describe() {
    return content.describe(charset.name());
  }

  /**
   * Detects UTF-16 without a byte-order mark. An ASCII character has one zero byte there: at even
   * positions in big-endian text, and at odd ones in little-endian.
   */
  private static @Nullable Charset utf16(byte[] head) {
    int units = Math.min(head.length, 4096) / 2;
    int[] zeros = new int[2];
    for (int i = 0; i < units * 2; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    int most = Math.max(zeros[0], zeros[1]);
    if (most < 2 || most * 8 < units || Math.min(zeros[0], zeros[1]) * 8 > most) {
      return null;
    }
    return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
  }
}
