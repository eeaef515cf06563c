package dev.medallion.runtime.host;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.KafkaSettings;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.host.CommitTimes.Load;
import dev.medallion.runtime.internal.registry.TableSchemas;
import dev.medallion.runtime.stream.LatePlan;
import dev.medallion.runtime.stream.TablePlan;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommitTimesTest {
  private static final String INTERVAL = "commit.interval.ms";
  private static final TablePlan SILVER = plan(Layer.SILVER);
  private static final TablePlan VIEW = new TablePlan(SILVER.table(), List.of(), new NoStages());

  @ParameterizedTest
  @CsvSource({
    "SILVER, CONTINUOUS, 1000, 1000",
    "SILVER, ONCE, 5000, 1000",
    "BRONZE, ONCE, 1000, 1000",
    "SILVER, ONCE_IN_BULK, 30000, 5000"
  })
  void intervalFollowsTheLoad(Layer layer, Load load, long embedded, long outside) {
    assertThat(embedded(plan(layer), load, Map.of())).containsEntry(INTERVAL, embedded);
    assertThat(outside(plan(layer), load, Map.of())).containsEntry(INTERVAL, outside);
  }

  @Test
  void usersIntervalStaysAndIsCheckedAgainstTheRealTimeout() {
    assertThat(embedded(SILVER, Load.ONCE_IN_BULK, Map.of(INTERVAL, "20000")))
        .containsEntry(INTERVAL, "20000")
        .containsEntry("producer.transaction.timeout.ms", 600_000);
  }

  @Test
  void usersIntervalIsCheckedAgainstTheUsersTimeout() {
    Map<String, String> both = Map.of(INTERVAL, "20000", "transaction.timeout.ms", "60000");

    assertThat(outside(SILVER, Load.CONTINUOUS, both))
        .containsEntry(INTERVAL, "20000")
        .containsEntry("producer.transaction.timeout.ms", 60_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"transaction.timeout.ms", "producer.transaction.timeout.ms"})
  void usersTimeoutStaysInAViewAndBoundsTheInterval(String key) {
    Properties settings = embedded(VIEW, Load.ONCE, Map.of(key, "3000"));

    assertThat(CommitTimes.transactionTimeout(settings)).hasSeconds(3);
    assertThat(settings).containsEntry(INTERVAL, 500L);
  }

  @Test
  void viewNeverHasAShorterTimeoutThanOtherTables() {
    assertThat(CommitTimes.transactionTimeout(outside(VIEW, Load.ONCE, Map.of()))).hasMinutes(2);
    assertThat(CommitTimes.transactionTimeout(embedded(VIEW, Load.ONCE, Map.of()))).hasMinutes(10);
  }

  @Test
  void propertyThatOnlyEndsAlikeIsNotTheUsersInterval() {
    assertThat(embedded(SILVER, Load.ONCE, Map.of("auto.commit.interval.ms", "7")))
        .containsEntry(INTERVAL, 5000L);
  }

  private static TablePlan plan(Layer layer) {
    return new TablePlan(new TableName(layer, "rows"), List.of());
  }

  private static Properties embedded(TablePlan plan, Load load, Map<String, String> users) {
    Properties settings = new Properties();
    settings.put("transaction.timeout.ms", "600000");
    settings.putAll(users);
    CommitTimes.choose(settings, new KafkaSettings(null, null, null, 1, null, users), plan, load);
    return settings;
  }

  private static Properties outside(TablePlan plan, Load load, Map<String, String> users) {
    Properties settings = new Properties();
    settings.putAll(users);
    CommitTimes.choose(
        settings, new KafkaSettings("kafka:9092", null, null, 1, null, users), plan, load);
    return settings;
  }

  private static final class NoStages implements LatePlan {
    @Override
    public List<TablePlan.Stage> stages(TableSchemas schemas) {
      return List.of();
    }

    @Override
    public Optional<String> rebuildReason(TableSchemas schemas) {
      return Optional.empty();
    }
  }
}
