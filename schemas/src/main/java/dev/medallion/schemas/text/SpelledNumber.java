package dev.medallion.schemas.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number that is long, grouped, signed with a plus, or has an exponent.
 *
 * @param plain the same number as Java spells it
 * @param exact null for NaN and the infinities
 * @param evenGroups three groups of three digits between spaces, or four between points
 */
record SpelledNumber(
    String plain,
    @Nullable BigDecimal exact,
    boolean marked,
    boolean whole,
    boolean code,
    boolean evenGroups) {
  private static final int LONGEST = 400;
  private static final int SHORTEST_TELEPHONE_NUMBER = 8;
  private static final String NON_ASCII_SEPARATORS = "\u00a0\u202f\u2009’";
  private static final Pattern EXPONENT = Pattern.compile("[eE][-+]?[0-9]{1,3}");
  private static final Set<String> INFINITY = Set.of("inf", "Inf", "INF", "Infinity", "infinity");
  private static final Set<String> NOT_A_NUMBER = Set.of("NaN", "nan", "NAN");

  static @Nullable SpelledNumber read(byte[] bytes, int from, int to, char mark) {
    if (from == to || to - from > LONGEST || !mayBeNumber(bytes, from, to)) {
      return null;
    }
    String text = new String(bytes, from, to - from, UTF_8);
    char first = text.charAt(0);
    String sign = first == '-' || first == '−' ? "-" : "";
    String unsigned = first == '+' || !sign.isEmpty() ? text.substring(1) : text;
    if (INFINITY.contains(unsigned) || NOT_A_NUMBER.contains(unsigned)) {
      String plain = INFINITY.contains(unsigned) ? sign + "Infinity" : "NaN";
      return new SpelledNumber(plain, null, false, false, false, false);
    }
    return readDigits(unsigned, sign, first == '+', mark);
  }

  private static @Nullable SpelledNumber readDigits(
      String text, String sign, boolean plus, char mark) {
    int at = endOfDigits(text, 0);
    int leading = at;
    StringBuilder plain = new StringBuilder(sign).append(text, 0, at);
    char separator = charAt(text, at);
    int groups = 1;
    if (isSeparator(separator, mark)) {
      if (leading == 0 || leading > 3 || text.charAt(0) == '0') {
        return null;
      }
      for (; charAt(text, at) == separator; groups++) {
        int end = endOfDigits(text, at + 1);
        boolean indian = end - at == 3 && separator == ',' && charAt(text, end) == ',';
        if (end - at != 4 && !(indian && leading < 3)) {
          return null;
        }
        plain.append(text, at + 1, end);
        at = end;
      }
    }
    boolean fraction = charAt(text, at) == mark;
    if (fraction) {
      int end = endOfDigits(text, at + 1);
      plain.append('.').append(text, at + 1, end);
      at = end;
    }
    boolean exponent = at < text.length();
    if (at == (fraction ? 1 : 0) || (exponent && !EXPONENT.matcher(text.substring(at)).matches())) {
      return null;
    }
    String number = plain.append(text, at, text.length()).toString();
    boolean whole = !fraction && !exponent;
    return new SpelledNumber(
        number,
        new BigDecimal(number),
        fraction || separator == '.' || separator == ',',
        whole,
        (leading > 1 && text.charAt(0) == '0')
            || (plus && whole && number.length() >= SHORTEST_TELEPHONE_NUMBER),
        whole
            && leading == 3
            && ((separator == ' ' && groups == 3) || (separator == '.' && groups == 4)));
  }

  /** Turns most words, and dates, away before a string is made of them. */
  private static boolean mayBeNumber(byte[] bytes, int from, int to) {
    int last = bytes[to - 1] | 0x20;
    if (last == 'n' || last == 'f' || last == 'y') {
      return to - from >= 3 && to - from <= "-Infinity".length();
    }
    for (int at = from; at < to; at++) {
      byte b = bytes[at];
      boolean misplacedSign = b == '-' && at > from && (bytes[at - 1] | 0x20) != 'e';
      if (misplacedSign || b == '/' || (b > '9' && (b | 0x20) != 'e')) {
        return false;
      }
    }
    return true;
  }

  private static boolean isSeparator(char c, char mark) {
    return c != mark
        && (c == '.' || c == ',' || c == ' ' || c == '\'' || NON_ASCII_SEPARATORS.indexOf(c) >= 0);
  }

  private static int endOfDigits(String text, int from) {
    int at = from;
    while (charAt(text, at) >= '0' && charAt(text, at) <= '9') {
      at++;
    }
    return at;
  }

  private static char charAt(String text, int at) {
    return at < text.length() ? text.charAt(at) : '\0';
  }
}
