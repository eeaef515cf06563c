package dev.medallion.conformance.expressions;

import dev.medallion.pipeline.expression.Expression;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Fills templates at random. What it has made fills later holes of that type, so they nest. */
final class RandomExpressions {
  private static final Pattern HOLE = Pattern.compile("\\{([a-z_0-9.]+)}");
  private static final int MAX_NESTED_LENGTH = 90;

  private final Random random;
  private final Templates templates;
  private final Map<String, List<String>> madeByType = new HashMap<>();

  RandomExpressions(Random random, Templates templates) {
    this.random = random;
    this.templates = templates;
  }

  String fill(String template) {
    return HOLE.matcher(template)
        .replaceAll(hole -> Matcher.quoteReplacement(filling(hole.group(1))));
  }

  private String filling(String hole) {
    List<String> made = madeByType.get(hole);
    return made != null && random.nextInt(3) > 0 ? pick(made) : fill(pick(templates.choices(hole)));
  }

  <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** Offers an expression as a part of later ones. Without parentheses, it tests precedence too. */
  void reuse(String text, Expression compiled) {
    if (text.length() <= MAX_NESTED_LENGTH) {
      String type = compiled.type().kind().name().toLowerCase(Locale.ROOT);
      madeByType
          .computeIfAbsent("a_" + type, absent -> new ArrayList<>())
          .add(random.nextInt(4) == 0 ? text : "(" + text + ")");
    }
  }
}
