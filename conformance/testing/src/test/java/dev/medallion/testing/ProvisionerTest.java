package dev.medallion.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.Revision;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.catalog.internal.CatalogTopic;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicRegistry;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.provision.TopicRemoval;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProvisionerTest {
  private static final Notices QUIET = (level, message) -> {};
  private final TestCluster kafka = TestCluster.shared();
  @TempDir Path folder;

  @Test
  void replayMovesATableAndThoseBelowItToNewTopics() {
    Pipeline pipeline = CountingStep.pipeline("replayed", folder);
    TableName bronze = pipeline.named("bronze.words").name();
    kafka.deploy(pipeline, QUIET);
    kafka.deploy(pipeline, new Revision(Set.of(bronze), false), QUIET);

    Topics topics = kafka.deploy(pipeline, QUIET).topics();
    assertThat(topics.of(pipeline.named("gold.total").name())).isEqualTo("replayed.gold.total.g2");
    assertThat(topics.raw(bronze)).isEqualTo("replayed.raw.words");
  }

  @Test
  void deletedTopicStopsTheNextStartAndNamesTheWaysOn() {
    Pipeline pipeline = CountingStep.pipeline("deleted", folder);
    kafka.deploy(pipeline, QUIET);
    kafka.cluster().delete(List.of("deleted.gold.total"));
    awaitDeletion("deleted.gold.total");

    assertThatThrownBy(() -> kafka.deploy(pipeline, QUIET))
        .hasMessageContainingAll("deleted.gold.total", "replay --table gold.total", "reset --yes");
  }

  @Test
  void deletedProgressTopicIsMadeAgainAndGoesWithAReset() {
    Pipeline pipeline = CountingStep.pipeline("unreported", folder);
    Topics first = kafka.deploy(pipeline, QUIET).topics();
    String progress = first.progress();
    kafka.cluster().delete(List.of(progress));
    awaitDeletion(progress);

    String id = kafka.deploy(pipeline, QUIET).topics().id(progress);
    assertThat(id).isNotEqualTo(first.id(progress));
    assertThat(new CatalogTopic(kafka.cluster(), "unreported").read().topicIds())
        .containsEntry(progress, id);

    new TopicRemoval("unreported", kafka.cluster(), kafka.registry()).removeAll();
    awaitDeletion(progress);
  }

  @Test
  void twoRegistriesOnOneTopicAgreeOnIds() {
    try (TopicRegistry other = new TopicRegistry(kafka.cluster())) {
      int first = kafka.registry().register("a", "\"long\"");
      int second = other.register("b", "\"int\"");
      assertThat(other.register("b", "\"long\"")).isEqualTo(first);
      assertThat(kafka.registry().byId(second)).contains("\"int\"");
    }
  }

  @Test
  void soleWriterKnowsItsOwnSchemasAndStillFindsAnothersById() {
    kafka.registry().register("before", "\"float\"");
    try (TopicRegistry sole = new TopicRegistry(kafka.cluster())) {
      sole.becomeSoleWriter();
      assertThat(sole.latest("before")).contains("\"float\"");
      int own = sole.register("own", "\"double\"");
      int anothers = kafka.registry().register("anothers", "\"bytes\"");

      assertThat(sole.latest("own")).contains("\"double\"");
      assertThat(sole.byId(anothers)).contains("\"bytes\"");
      assertThat(kafka.registry().byId(own)).contains("\"double\"");
      sole.delete("own");
      assertThat(sole.latest("own")).isEmpty();
    }
  }

  private void awaitDeletion(String topic) {
    Waiting.until(
        "the deletion", Cluster.PATIENCE, () -> !kafka.cluster().topicIds().containsKey(topic));
  }
}
