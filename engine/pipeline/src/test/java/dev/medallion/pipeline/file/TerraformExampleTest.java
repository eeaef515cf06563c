package dev.medallion.pipeline.file;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.Source;
import dev.medallion.pipeline.StorageSettings;
import dev.medallion.pipeline.plan.PipelineCheck;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads the Terraform modules' example as the container of each module would. */
class TerraformExampleTest {
  private static final Path MODULES = Path.of("../../deploy/terraform");

  /** A module's {@code container.json}. Its own tests prove that it gives its container this. */
  record GivenContainer(
      List<String> arguments, Map<String, String> environment, List<String> secrets) {
    static GivenContainer of(String cloud) throws IOException {
      Path file = MODULES.resolve(cloud).resolve("tests/container.json");
      return new ObjectMapper().readValue(file.toFile(), GivenContainer.class);
    }

    Pipeline load() {
      Map<String, String> variables = new HashMap<>(environment);
      secrets.forEach(name -> variables.put(name, "hunter2"));
      return PipelineFile.load(
          MODULES.resolve("example/pipeline.yaml"),
          valuesOf("--env=").get(0),
          valuesOf("--set="),
          variables);
    }

    private List<String> valuesOf(String option) {
      return arguments.stream()
          .filter(argument -> argument.startsWith(option))
          .map(argument -> argument.substring(option.length()))
          .toList();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"aws", "azure"})
  void prodPassesTheCheckAndUsesWhatTheModuleMakes(String cloud) throws IOException {
    GivenContainer container = GivenContainer.of(cloud);
    Map<String, String> given = container.environment();

    Pipeline pipeline = container.load();

    assertThat(PipelineCheck.check(pipeline)).isNotEmpty();
    assertThat(pipeline.kafka().bootstrap()).isEqualTo(given.get("KAFKA_BOOTSTRAP"));
    assertThat(pipeline.kafka().properties()).containsEntry("sasl.jaas.config", "hunter2");
    assertThat(pipeline.lake()).isEqualTo(given.get("META_URL"));
    assertThat(pipeline.tables().stream().map(table -> pipeline.location(table.name())))
        .containsExactlyInAnyOrder(
            given.get("BRONZE_URL") + "/orders",
            given.get("BRONZE_URL") + "/customers",
            given.get("SILVER_URL") + "/orders",
            given.get("SILVER_URL") + "/customers",
            given.get("GOLD_URL") + "/by_country");
    for (BronzeTable table : pipeline.tables(BronzeTable.class)) {
      Source.Location source = (Source.Location) table.source();
      assertThat(source.location()).isEqualTo(given.get("LANDING_URL") + "/" + table.name().name());
      assertThat(source.notifications().queue()).hasToString(given.get("QUEUE_URL"));
    }
  }

  @Test
  void onAzureItSignsInAsTheModulesIdentity() throws IOException {
    GivenContainer container = GivenContainer.of("azure");

    StorageSettings.Azure azure = container.load().storage().azure();

    assertThat(azure.identity()).isEqualTo(StorageSettings.Azure.Identity.MANAGED);
    assertThat(azure.clientId()).isEqualTo(container.environment().get("AZURE_CLIENT_ID"));
  }
}
