package dev.medallion.pipeline.file;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Place;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Loads a pipeline file. Whatever is wrong with it is a {@link PipelineException}. */
public final class PipelineFile {
  private PipelineFile() {}

  /** Loads the file as it is, with this process's environment variables. */
  public static Pipeline load(Path file) {
    return load(file, null, List.of(), System.getenv());
  }

  /**
   * Loads the file with changes laid over it.
   *
   * @param env the name of the environment whose settings to apply
   * @param overrides {@code key.path=value} settings, applied last and in order
   * @param environment the values of <code>${NAME}</code>
   */
  public static Pipeline load(
      Path file, @Nullable String env, List<String> overrides, Map<String, String> environment) {
    return build(YamlText.read(file), file, env, overrides, environment);
  }

  /** Reads this text as if it were in the file, which need not exist. No variable is set. */
  public static Pipeline parse(String yaml, Path file) {
    return build(yaml, file, null, List.of(), Map.of());
  }

  private static Pipeline build(
      String yaml,
      Path file,
      @Nullable String env,
      List<String> overrides,
      Map<String, String> environment) {
    Path absolute = file.toAbsolutePath().normalize();
    Locations locations = new Locations(requireNonNull(absolute.getParent()));
    SecretFinder secrets = new SecretFinder();
    Variables variables = new Variables(environment, locations, secrets);
    String fileName = String.valueOf(absolute.getFileName());
    try {
      Value tree = YamlTree.parse(yaml, line -> new Place(fileName, line));
      tree = Overlays.withEnvironment(Setting.root(tree, variables), env);
      for (String override : overrides) {
        tree = Overlays.withOverride(tree, override);
      }
      return new PipelineReader(absolute, locations, secrets).read(Setting.root(tree, variables));
    } catch (PipelineException e) {
      throw new PipelineException(secrets.found().hide(String.valueOf(e.getMessage())));
    }
  }
}
