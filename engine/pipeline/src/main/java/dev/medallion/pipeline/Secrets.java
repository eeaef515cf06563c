package dev.medallion.pipeline;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/** The credentials that a pipeline holds, so that they can be kept out of whatever is shown. */
public final class Secrets {
  public static final Secrets NONE = new Secrets(List.of());

  private final List<String> values;

  public Secrets(Collection<String> values) {
    this.values =
        values.stream()
            .filter(value -> !value.isBlank())
            .sorted(Comparator.comparingInt(String::length).reversed())
            .toList();
  }

  public String hide(String text) {
    String hidden = text;
    for (String value : values) {
      hidden = hidden.replace(value, "***");
    }
    return hidden;
  }
}
