package dev.medallion.conformance;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** What a test needs from outside the project. Without it the test is skipped, or fails in CI. */
public final class Prerequisites {
  private Prerequisites() {}

  public static <T> T require(Optional<T> found, String missing) {
    assumeTrue(found.isPresent() || "true".equals(System.getenv("CI")), missing);
    return found.orElseThrow(() -> new AssertionError(missing));
  }

  public static Optional<Path> onPath(String program) {
    return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
        .map(folder -> Path.of(folder, program))
        .filter(Files::isExecutable)
        .findFirst();
  }
}
