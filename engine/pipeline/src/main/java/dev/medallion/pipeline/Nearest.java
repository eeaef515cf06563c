package dev.medallion.pipeline;

import dev.medallion.schemas.Column;
import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Finds the valid name that a wrong one was most likely meant to be. */
public final class Nearest {
  private Nearest() {}

  public static Optional<String> to(String wrong, Collection<String> valid) {
    LevenshteinDistance distance = LevenshteinDistance.getDefaultInstance();
    String folded = Column.fold(wrong);
    return valid.stream()
        .min(Comparator.comparing(name -> distance.apply(folded, Column.fold(name))));
  }

  /** A sentence to append, with its leading space; empty when there is no valid name. */
  public static String hint(String wrong, Collection<String> valid) {
    return to(wrong, valid).map(name -> " Did you mean \"" + name + "\"?").orElse("");
  }
}
