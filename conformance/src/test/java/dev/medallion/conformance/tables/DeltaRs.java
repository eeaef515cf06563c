package dev.medallion.conformance.tables;

import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Prerequisites;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Runs one of the Python scripts that read a table with delta-rs. */
final class DeltaRs {
  private DeltaRs() {}

  /** What the script prints. */
  static String run(Path folder, String script, String... arguments) throws Exception {
    ProcessBuilder reader =
        new ProcessBuilder(
            Prerequisites.require(
                Optional.ofNullable(System.getenv("MEDALLION_DELTA_RS")),
                "MEDALLION_DELTA_RS does not name a Python that has deltalake and pyarrow"),
            Path.of(DeltaRs.class.getResource(script).toURI()).toString());
    reader.command().addAll(List.of(arguments));
    reader.environment().put("AWS_EC2_METADATA_DISABLED", "true");
    reader.environment().put("PYTHONUTF8", "1");
    Outcome outcome = Outcome.of(reader, folder, Duration.ofMinutes(5));
    outcome.assertSucceeded();
    return outcome.out();
  }
}
