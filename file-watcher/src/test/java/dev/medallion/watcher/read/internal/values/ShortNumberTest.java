package dev.medallion.watcher.read.internal.values;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class ShortNumberTest {
  @Test
  void agreesWithTheRuleWhateverFollowsTheValue() {
    byte[] alphabet = "00011199..,-/: e\u00b9\u00ff".getBytes(ISO_8859_1);
    Random random = new Random(1);
    byte[] bytes = new byte[12];
    for (int round = 0; round < 30_000; round++) {
      for (int i = 0; i < bytes.length; i++) {
        bytes[i] = alphabet[random.nextInt(random.nextInt(5) == 0 ? alphabet.length : 9)];
      }
      String value = new String(bytes, 1, random.nextInt(10), ISO_8859_1);
      int expected =
          value.length() > 8 || !value.matches("(0|[1-9][0-9]*)([.][0-9]*)?")
              ? ShortNumber.OTHER
              : value.contains(".") ? ShortNumber.WITH_POINT : ShortNumber.WHOLE;

      assertThat(ShortNumber.kindOf(bytes, 1, 1 + value.length())).as(value).isEqualTo(expected);
    }
  }
}
